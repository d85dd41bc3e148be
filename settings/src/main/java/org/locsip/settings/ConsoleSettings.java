package org.locsip.settings;

import java.util.List;

/** The operator's console. */
public final class ConsoleSettings {
  static final List<Setting<?>> ALL = List.of();

  private ConsoleSettings() {}
}
