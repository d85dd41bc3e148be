package org.locsip.settings;

import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;
import static org.locsip.settings.Parsers.seconds;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** The positioning systems that the server asks for fixes: HELD and MLP. */
public final class PositioningSettings {
  public static final Setting<Optional<URI>> HELD_URL =
      Setting.confidential("positioning.held.url", optional(Parsers::httpUrl));
  public static final Setting<String> HELD_USER =
      Setting.of("positioning.held.user", "", text -> text);
  public static final Setting<String> HELD_PASSWORD =
      Setting.confidential("positioning.held.password", text -> text);

  public static final Setting<Optional<URI>> MLP_URL =
      Setting.confidential("positioning.mlp.url", optional(Parsers::httpUrl));
  public static final Setting<String> MLP_CLIENT =
      Setting.of("positioning.mlp.client", "locsip", text -> text);
  public static final Setting<String> MLP_PASSWORD =
      Setting.confidential("positioning.mlp.password", text -> text);
  public static final Setting<String> MLP_SERVICE =
      Setting.of("positioning.mlp.service", "", text -> text);
  public static final Setting<String> MLP_VERSION =
      Setting.of("positioning.mlp.version", "3.4.0", PositioningSettings::mlpVersion);

  public static final Setting<Optional<Path>> CA_FILE =
      Setting.of("positioning.ca.file", "", optional(Path::of));
  public static final Setting<Duration> TIMEOUT =
      Setting.of("positioning.timeout", "10", seconds(30));
  public static final Setting<Duration> POLL_INTERVAL =
      Setting.of("positioning.poll.interval", "10", seconds(86_400));
  public static final Duration MAX_TRACKER_LIFETIME = Duration.ofDays(30);
  public static final Setting<Duration> TRACKER_LIFETIME =
      Setting.of(
          "positioning.tracker.lifetime", "86400", seconds((int) MAX_TRACKER_LIFETIME.toSeconds()));
  public static final Setting<Integer> RATE =
      Setting.of("positioning.rate", "100", number(1, 100_000));
  public static final Setting<Integer> CONCURRENCY =
      Setting.of("positioning.concurrency", "200", number(1, 10_000));

  private PositioningSettings() {}

  private static String mlpVersion(String text) {
    if (!text.matches("3\\.[0-5]\\.\\d")) {
      throw new IllegalArgumentException("expected a version from 3.0.0 to 3.5.9, such as 3.2.0");
    }
    return text;
  }
}
