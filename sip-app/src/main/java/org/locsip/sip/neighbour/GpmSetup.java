package org.locsip.sip.neighbour;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Permissions;

/** The GPM. */
public final class GpmSetup {
  private GpmSetup() {}

  /** Null unless a setting names one. */
  public static @Nullable Permissions start(Site site) throws IOException {
    return null;
  }
}
