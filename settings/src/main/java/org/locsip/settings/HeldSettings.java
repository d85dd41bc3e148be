package org.locsip.settings;

import static org.locsip.settings.Parsers.optional;
import static org.locsip.settings.Parsers.seconds;
import static org.locsip.settings.Settings.limit;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** The HELD server and its location URIs. */
public final class HeldSettings {
  public static final Setting<Optional<URI>> PUBLIC_URL =
      Setting.of("held.public.url", "", optional(Parsers::httpUrl));
  public static final Setting<Optional<String>> DEFAULT_ROUTE =
      Setting.of("held.default.route", "", optional(Parsers::sipUri));
  public static final Setting<Duration> URI_LIFETIME =
      Setting.of("held.uri.lifetime", "43200", seconds(86_400));
  public static final Setting<Integer> LIMIT_APP_URIS = limit("app.location.uris", 100_000);
  public static final Setting<Integer> LIMIT_USER_URIS = limit("user.location.uris", 100);
  public static final Setting<Optional<Path>> EMERGENCY_CA_FILE =
      Setting.of("emergency.ca.file", "", optional(Path::of));

  private HeldSettings() {}
}
