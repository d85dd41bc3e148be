package org.locsip.settings;

import java.util.List;

/** How fixes are got without SIP. */
public final class PositioningSettings {
  static final List<Setting<?>> ALL = List.of();

  private PositioningSettings() {}
}
