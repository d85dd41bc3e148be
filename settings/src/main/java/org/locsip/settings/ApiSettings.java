package org.locsip.settings;

import static org.locsip.settings.Parsers.optional;
import static org.locsip.settings.Settings.limit;

import java.nio.file.Path;
import java.util.Optional;

/** The HTTP API. Each limit is for one application. */
public final class ApiSettings {
  public static final Setting<Optional<Path>> SINK_CA_FILE =
      Setting.of("sink.ca.file", "", optional(Path::of));

  public static final Setting<Integer> LIMIT_RATE = limit("app.rate", 1_000);
  public static final Setting<Integer> LIMIT_REQUESTS = limit("app.requests", 1_000);
  public static final Setting<Integer> LIMIT_BODY = limit("app.body", 32 << 20);
  public static final Setting<Integer> LIMIT_BATCH = limit("app.batch", 1_000);
  public static final Setting<Integer> LIMIT_TRACKERS = limit("app.trackers", 200_000);
  public static final Setting<Integer> LIMIT_SUBSCRIPTIONS = limit("app.subscriptions", 1_000);
  public static final Setting<Integer> LIMIT_SUBSCRIPTION_TARGETS =
      limit("app.subscription.targets", 100_000);
  public static final Setting<Integer> LIMIT_TARGETS = limit("app.targets", 1_000_000);

  private ApiSettings() {}
}
