package org.locsip.settings;

import java.util.List;

/** The store and the cluster. */
public final class StoreSettings {
  static final List<Setting<?>> ALL = List.of();

  private StoreSettings() {}
}
