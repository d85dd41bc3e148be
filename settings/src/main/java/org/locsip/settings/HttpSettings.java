package org.locsip.settings;

import java.util.List;

/** The HTTP and HTTPS listeners. */
public final class HttpSettings {
  static final List<Setting<?>> ALL = List.of();

  private HttpSettings() {}
}
