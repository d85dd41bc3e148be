package org.locsip.settings;

import java.util.List;

/** What the server does under load. */
public final class LoadSettings {
  static final List<Setting<?>> ALL = List.of();

  private LoadSettings() {}
}
