package org.locsip.settings;

import static org.locsip.settings.Parsers.either;
import static org.locsip.settings.Parsers.list;
import static org.locsip.settings.Parsers.optional;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** User-plane encryption. */
public final class EncryptionSettings {
  public static final Setting<Optional<Path>> CERTIFICATES =
      Setting.of("encryption.certificates", "", optional(Path::of));
  public static final Setting<Optional<Path>> CRL =
      Setting.of("encryption.crl", "", optional(Path::of));
  public static final Setting<List<Path>> KEYS = Setting.of("encryption.keys", "", list(Path::of));
  public static final Setting<Boolean> USE_GCM =
      Setting.of("encryption.cipher", "aes128-cbc", either("aes128-gcm", "aes128-cbc"));

  private EncryptionSettings() {}
}
