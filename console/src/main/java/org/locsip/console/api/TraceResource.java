package org.locsip.console.api;

import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.FixText;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.inspect.TraceLine;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.server.Server;
import org.locsip.server.TraceReader;
import org.locsip.server.TraceReader.Cursor;
import org.locsip.server.TraceReader.Page;

/** A trace of one Target or watcher. It runs for as long as somebody asks for its next lines. */
record TraceResource(Server server, ConsoleAudit audit, InstantSource clock) {
  /** A trace is most needed when its Target is stuck, so that is not waited for. */
  private static final int TARGET_TIMEOUT_SECONDS = 1;

  private static final int MAX_NAMED_WATCHERS = 5;

  Page read(Operator operator, UserId user, ApiRequest call) {
    boolean coordinates = call.parameter("coordinates").filter("true"::equals).isPresent();
    String after = call.parameter("after").orElse(null);
    Cursor cursor = after == null ? Cursor.ofNewTrace() : cursorIn(after);
    UserId alias = aliasOf(user);
    audit.traced(operator, user, alias, coordinates, cursor.id());
    Page page;
    try {
      page =
          new TraceReader(query -> server.nodes().ask(query, NodeQuery.Traced.class), clock)
              .read(user, alias, coordinates, cursor);
    } catch (IllegalStateException full) {
      throw new ApiException(503, "Cannot trace: " + full.getMessage() + ".");
    }
    if (after != null) {
      return page;
    }
    String opening = "tracing " + user + (alias == null ? "" : " and " + alias);
    TraceLine first = TraceLine.note(clock.instant(), opening + stateOf(user, coordinates));
    return new Page(Stream.concat(Stream.of(first), page.lines().stream()).toList(), page.cursor());
  }

  private static Cursor cursorIn(String after) {
    try {
      return Cursor.parse(after);
    } catch (IllegalArgumentException e) {
      throw new ApiException(400, "The parameter after must be the cursor of the last answer.");
    }
  }

  private @Nullable UserId aliasOf(UserId user) {
    return inTime(server.pairs().find(user)) instanceof PairReport pair ? pair.alias() : null;
  }

  /** A watcher who has no subscription makes no lines, so this says who has one. */
  private String stateOf(UserId user, boolean coordinates) {
    TargetReport report = inTime(server.inspector().target(user));
    if (report == null) {
      return "; its state as a Target cannot be read just now";
    }
    List<String> watchers =
        report.subscriptions().stream().map(it -> Tracer.nameOf(it.watcher())).distinct().toList();
    int named = Math.min(watchers.size(), MAX_NAMED_WATCHERS);
    return "; as a Target it has %s, and is watched by %s%s"
        .formatted(
            coordinates ? FixText.withPlace(report.fix()) : FixText.withoutPlace(report.fix()),
            named == 0 ? "nobody" : String.join(", ", watchers.subList(0, named)),
            named == watchers.size() ? "" : " and " + (watchers.size() - named) + " more");
  }

  /** Null if it fails or is late. */
  private static <T> @Nullable T inTime(CompletionStage<T> answer) {
    return answer
        .exceptionally(failure -> null)
        .toCompletableFuture()
        .completeOnTimeout(null, TARGET_TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .join();
  }
}
