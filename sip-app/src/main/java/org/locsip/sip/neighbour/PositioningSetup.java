package org.locsip.sip.neighbour;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Positioning;

/** The system to ask for fixes. */
public final class PositioningSetup {
  private PositioningSetup() {}

  /** Null unless a setting names one. */
  public static @Nullable Positioning start(Site site) throws IOException {
    return null;
  }
}
