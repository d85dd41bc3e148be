package org.locsip.settings;

import static org.locsip.settings.Parsers.optional;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** How the commands reach a server on another machine. */
public final class CommandSettings {
  public static final Setting<Optional<URI>> SERVER_URL =
      Setting.confidential("server.url", optional(CommandSettings::serverUrl));
  public static final Setting<String> SERVER_USER = Setting.of("server.user", "", text -> text);
  public static final Setting<Optional<Path>> SERVER_PASSWORD_FILE =
      Setting.confidential("server.password.file", optional(Path::of));
  public static final Setting<Optional<Path>> SERVER_CA_FILE =
      Setting.of("server.ca.file", "", optional(Path::of));

  /** What a command must know to judge as the server does. A remote one asks the server. */
  public static final List<Setting<?>> OF_THE_SERVER =
      List.of(
          HttpSettings.HTTP_BIND,
          Settings.HTTP_PORT,
          Settings.LOCAL_DOMAINS,
          Settings.ALLOW_BY_DEFAULT,
          Settings.EMERGENCY_CLIENTS,
          GpmSettings.URL,
          Settings.XCAP_ROOT,
          Settings.XCAP_PUBLIC_ROOT,
          Settings.ALLOWED_URLS,
          Settings.LIMIT_XML_DEPTH,
          Settings.LIMIT_VERTICES,
          Settings.LIMIT_XCAP_DOCUMENT,
          Settings.LIMIT_FENCES,
          Settings.LIMIT_FENCE_COLLECTIONS);

  private CommandSettings() {}

  /** Without a final slash. Plain HTTP is for the near end of a tunnel. */
  private static URI serverUrl(String text) {
    if (!text.matches(
        "(?i)(https://[^/?#@]+|http://(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?)/*")) {
      throw new IllegalArgumentException(
          "expected https://HOST or https://HOST:PORT, without a user or a path");
    }
    return Parsers.httpUrl(text.replaceFirst("/+$", ""));
  }
}
