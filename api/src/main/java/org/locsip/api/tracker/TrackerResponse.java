package org.locsip.api.tracker;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.tracker.TrackerReport;
import org.locsip.enablers.tracker.TrackerReport.Unusable;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;

/**
 * The answer to a tracker. An app sends a request again unless it gets 200, and its whole queue
 * waits. So with a good token, only a fault that may pass gets another status.
 *
 * @param results one for each report
 */
record TrackerResponse(int status, List<Result> results, @Nullable Duration retryAfter) {
  static final TrackerResponse UNAUTHORIZED =
      new TrackerResponse(
          401,
          List.of(new Result("unauthorized", "token", "the token is missing, unknown or revoked")),
          null);

  private static final Duration SOON = Duration.ofSeconds(5);

  /** What became of one report. The outcome and the cause are its labels in the metrics. */
  record Result(String outcome, String cause, String text) {
    static final Result STORED = new Result("stored", "none", "stored");

    static final Result LATE =
        new Result("late", "none", "late: it is older than the Target's location, which stays");

    /** For a fix or a heartbeat, by the Target's answer. */
    static Result of(TrackerReport report, Outcome outcome) {
      if (outcome instanceof Refused refusal) {
        return report instanceof Unusable heartbeat && isFinal(refusal)
            ? of(heartbeat)
            : of(refusal);
      } else if (report instanceof Unusable heartbeat) {
        return new Result(
            "renewed",
            label(heartbeat.cause()),
            "renewed: " + heartbeat.detail() + ", so the last fix is kept alive");
      }
      return outcome instanceof Outcome.Published published && published.late() ? LATE : STORED;
    }

    static Result of(Unusable report) {
      String outcome =
          switch (report.cause()) {
            case NO_POSITION, ZERO_POSITION, OTHER_TYPE -> "ignored";
            case MALFORMED, ENCRYPTED, TOO_LARGE -> "invalid";
          };
      return new Result(outcome, label(report.cause()), outcome + ": " + report.detail());
    }

    static Result of(Refused refusal) {
      return isFinal(refusal)
          ? new Result("invalid", label(refusal.kind()), "invalid: " + refusal.cause())
          : new Result("failed", label(refusal.kind()), refusal.cause());
    }

    private static String label(Enum<?> constant) {
      return constant.name().toLowerCase(Locale.ROOT);
    }
  }

  /** Whether the same report would be refused again. */
  static boolean isFinal(Refused refusal) {
    return refusal.kind() == Refused.Kind.MALFORMED
        || refusal.kind() == Refused.Kind.FORBIDDEN
        || refusal.kind() == Refused.Kind.UNKNOWN_PUBLICATION;
  }

  static TrackerResponse ok(List<Result> results) {
    return new TrackerResponse(200, results, null);
  }

  static TrackerResponse failed(Refused refusal, List<Result> results) {
    int status = refusal.kind() == Refused.Kind.INTERNAL_ERROR ? 500 : 503;
    return new TrackerResponse(status, results, refusal.retryAfter());
  }

  static TrackerResponse failed(Refused.Kind kind, String cause) {
    Refused refusal = new Refused(kind, cause, SOON);
    return failed(refusal, List.of(Result.of(refusal)));
  }

  /** A line for each different result, with its count if that is over one. */
  String text() {
    Map<String, Integer> counts = new LinkedHashMap<>();
    results.forEach(result -> counts.merge(result.text(), 1, Integer::sum));
    StringBuilder lines = new StringBuilder();
    counts.forEach(
        (text, count) ->
            lines.append(text).append(count == 1 ? "\n" : " (" + count + " reports)\n"));
    return lines.toString();
  }

  /** OwnTracks reads a 200's body as a list of messages, and acts on none that it does not know. */
  String json() {
    JsonArray messages = new JsonArray();
    if (!results.stream().allMatch(Result.STORED::equals)) {
      JsonObject message = new JsonObject();
      message.addProperty("_type", "result");
      message.addProperty("text", text().strip());
      messages.add(message);
    }
    return messages.toString();
  }
}
