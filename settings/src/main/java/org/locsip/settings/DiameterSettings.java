package org.locsip.settings;

import java.util.List;

/** The Diameter peers: the BSF and the charging function. */
public final class DiameterSettings {
  static final List<Setting<?>> ALL = List.of();

  private DiameterSettings() {}
}
