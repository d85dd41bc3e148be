package org.locsip.settings;

import java.util.List;

/** User-plane encryption. */
public final class EncryptionSettings {
  static final List<Setting<?>> ALL = List.of();

  private EncryptionSettings() {}
}
