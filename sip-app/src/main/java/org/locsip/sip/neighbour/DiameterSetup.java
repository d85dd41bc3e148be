package org.locsip.sip.neighbour;

import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Chargeable;

/** The BSF and the charging function. */
public final class DiameterSetup {
  public DiameterSetup(Site site) throws IOException {}

  /** Null unless a setting asks for charging. */
  public @Nullable Consumer<Chargeable> charging() {
    return null;
  }
}
