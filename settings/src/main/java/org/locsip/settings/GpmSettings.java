package org.locsip.settings;

import java.util.List;

/** The GPM that stands in for local rules. */
public final class GpmSettings {
  static final List<Setting<?>> ALL = List.of();

  private GpmSettings() {}
}
