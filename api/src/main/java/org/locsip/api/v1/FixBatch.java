package org.locsip.api.v1;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.StrictJson;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;

/** The fixes of one request, and what became of each. A faulty one does not spoil the others. */
public final class FixBatch {
  /** Targets that are stored side by side. A whole batch at once would look like overload. */
  private static final int PARALLEL = 64;

  private static final int MAX_VALUES_PER_FIX = 32;

  private record Entry(int index, UserId target, Fix fix) {}

  private final Map<UserId, List<Entry>> tracks = new LinkedHashMap<>();
  private final @Nullable UserId[] targets;
  private final Outcome[] outcomes;

  private FixBatch(int size) {
    targets = new UserId[size];
    outcomes = new Outcome[size];
  }

  /** Throws only if the body as a whole cannot be used. */
  public static FixBatch read(byte[] body, int limit, Users users, Instant arrival)
      throws InvalidDocumentException {
    List<JsonValue> items = StrictJson.parse(body, (long) limit * MAX_VALUES_PER_FIX).array(limit);
    FixBatch batch = new FixBatch(items.size());
    for (int i = 0; i < items.size(); i++) {
      try {
        JsonValue item = items.get(i);
        UserId target = item.get("target").user(users);
        batch.targets[i] = target;
        Entry entry = new Entry(i, target, fix(item, arrival));
        batch.tracks.computeIfAbsent(target, first -> new ArrayList<>()).add(entry);
      } catch (InvalidDocumentException | IllegalArgumentException e) {
        batch.outcomes[i] = new Refused(Refused.Kind.MALFORMED, String.valueOf(e.getMessage()));
      }
    }
    return batch;
  }

  private static Fix fix(JsonValue item, Instant arrival) throws InvalidDocumentException {
    item.object("target", "lat", "lon", "time", "accuracy", "altitude", "speed", "heading");
    double latitude = item.get("lat").number(-90, 90);
    double longitude = item.get("lon").number(-180, 180);
    Double altitude = item.optional("altitude", JsonValue::number);
    Position at =
        altitude == null
            ? new Position(latitude, longitude)
            : new Position(latitude, longitude, altitude);
    double radius = item.orElse("accuracy", JsonValue::nonNegative, 0.0);
    Shape shape =
        radius == 0
            ? new Shape.Point(at)
            : altitude == null ? new Shape.Circle(at, radius) : new Shape.Sphere(at, radius);
    Instant time = item.orElse("time", JsonValue::time, arrival);
    return new Fix(
        time.isAfter(arrival) ? arrival : time,
        shape,
        null,
        null,
        Measurements.motion(
            item.optional("speed", JsonValue::nonNegative),
            item.optional("heading", heading -> heading.number(0, 360) % 360)),
        UsageRules.NONE,
        Provenance.NONE);
  }

  /** Tells the traces of their Targets which fixes could not be read. Comes before storing. */
  void traceInvalid(Tracer tracer, String application) {
    for (int i = 0; i < outcomes.length; i++) {
      if (outcomes[i] instanceof Refused refusal) {
        TraceScope trace = tracer.about(targets[i], null, null);
        if (trace != null) {
          String head = "API fix from " + application + ": invalid, ";
          String cause = refusal.cause();
          trace.add(Kind.REQUEST, head + TraceScope.withoutValues(cause), head + cause);
        }
      }
    }
  }

  /** Completes when each fix has its outcome. */
  public CompletionStage<Void> store(BiFunction<UserId, Fix, CompletionStage<Outcome>> server) {
    CompletableFuture<?>[] lanes = new CompletableFuture<?>[PARALLEL];
    Arrays.fill(lanes, CompletableFuture.completedFuture(null));
    int next = 0;
    for (List<Entry> track : tracks.values()) {
      int lane = next++ % PARALLEL;
      lanes[lane] = lanes[lane].thenCompose(before -> storeInOrder(track, server));
    }
    return CompletableFuture.allOf(lanes);
  }

  /**
   * Filters must see a track in the order of its times. No fix follows one that has failed, or the
   * retry of that one would be late.
   */
  private CompletionStage<Outcome> storeInOrder(
      List<Entry> track, BiFunction<UserId, Fix, CompletionStage<Outcome>> server) {
    track.sort(Comparator.comparing(entry -> entry.fix().timestamp()));
    CompletionStage<Outcome> last = CompletableFuture.completedFuture(null);
    for (Entry entry : track) {
      last =
          last.thenCompose(
                  before ->
                      before instanceof Refused
                          ? CompletableFuture.completedFuture(before)
                          : server.apply(entry.target(), entry.fix()))
              .thenApply(outcome -> outcomes[entry.index()] = outcome);
    }
    return last;
  }

  /** In the order of the request, once it is stored. */
  public JsonArray outcomes() {
    JsonArray all = new JsonArray();
    for (int i = 0; i < outcomes.length; i++) {
      JsonObject json = new JsonObject();
      UserId target = targets[i];
      if (target != null) {
        json.addProperty("target", target.uri());
      }
      json.addProperty("outcome", word(outcomes[i]));
      if (outcomes[i] instanceof Refused refusal) {
        json.addProperty("detail", refusal.cause());
        if (refusal.retryAfter() != null) {
          json.addProperty("retryAfter", refusal.retryAfter().toSeconds());
        }
      }
      all.add(json);
    }
    return all;
  }

  private static String word(Outcome outcome) {
    if (outcome instanceof Refused refusal) {
      return switch (refusal.kind()) {
        case MALFORMED -> "invalid";
        case FORBIDDEN -> "forbidden";
        default -> "failed";
      };
    }
    return outcome instanceof Outcome.Published published && published.late() ? "late" : "stored";
  }
}
