package org.locsip.api.v1;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.StrictJson;
import org.locsip.enablers.webhook.WebhookSecrets;
import org.locsip.filters.CollectionCrossing;
import org.locsip.filters.CollectionId;
import org.locsip.filters.Condition;
import org.locsip.filters.Filter;
import org.locsip.filters.Moved;
import org.locsip.filters.TypeSelection;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Rates;

/**
 * The body that makes or changes a subscription. Its options are a JSON merge patch (RFC 7396) on
 * those that the feed keeps as its description.
 *
 * @param members null if the Targets are not replaced
 */
public record SubscriptionRequest(
    JsonValue body, FeedMessage.@Nullable Members members, List<UserId> add, List<UserId> remove) {
  private static final List<String> OPTIONS =
      List.of(
          "name",
          "fences",
          "dwell",
          "late",
          "passing",
          "moved",
          "maxUncertainty",
          "maxAge",
          "only",
          "assured",
          "minInterval",
          "maxInterval",
          "expires",
          "sink",
          "batch");

  private static final int MAX_NAME = 200;
  private static final int MAX_URL = 2_000;
  private static final int MAX_INTERVAL = 86_400;

  public static SubscriptionRequest ofPost(byte[] text, Users users, int maxTargets)
      throws InvalidDocumentException {
    JsonValue body = parse(text, maxTargets, "targets", "secret");
    return new SubscriptionRequest(
        body, members(body.get("targets"), users, maxTargets), List.of(), List.of());
  }

  public static SubscriptionRequest ofPatch(byte[] text, Users users, int maxTargets)
      throws InvalidDocumentException {
    JsonValue body = parse(text, maxTargets, "targets", "add", "remove", "secret");
    JsonValue.Reader<List<UserId>> targets = array -> targets(array, users, maxTargets);
    return new SubscriptionRequest(
        body,
        body.has("targets") ? members(body.get("targets"), users, maxTargets) : null,
        body.orElse("add", targets, List.of()),
        body.orElse("remove", targets, List.of()));
  }

  private static JsonValue parse(byte[] text, int maxTargets, String... others)
      throws InvalidDocumentException {
    return StrictJson.parse(text, 2L * maxTargets + 100)
        .object(Stream.concat(Stream.of(others), OPTIONS.stream()).toArray(String[]::new));
  }

  private static FeedMessage.Members members(JsonValue value, Users users, int max)
      throws InvalidDocumentException {
    if (value.element().isJsonArray()) {
      return new FeedMessage.Members(targets(value, users, max), null);
    } else if (!value.has("list")) {
      throw value.mustBe("an array of Targets, or {\"list\": URI}");
    }
    JsonValue list = value.object("list").get("list");
    // A list's URI keeps its parameters, so it is only checked.
    list.user(users);
    return new FeedMessage.Members(List.of(), Users.withScheme(list.text()));
  }

  private static List<UserId> targets(JsonValue array, Users users, int max)
      throws InvalidDocumentException {
    List<UserId> targets = new ArrayList<>();
    for (JsonValue item : array.array(max)) {
      targets.add(item.user(users));
    }
    return targets;
  }

  boolean changesSettings() {
    return body.has("secret") || OPTIONS.stream().anyMatch(body::has);
  }

  /** The watcher's settings after this request. Those before it are null for a new feed. */
  public FeedSettings settings(@Nullable FeedSettings before, UserId watcher)
      throws InvalidDocumentException {
    JsonObject merged = before == null ? new JsonObject() : optionsOf(before);
    for (String name : OPTIONS) {
      if (!body.get(name).element().isJsonNull()) {
        merged.add(name, body.get(name).element());
      } else if (body.has(name)) {
        merged.remove(name);
      }
    }
    JsonValue options = new JsonValue(merged, "");
    options.optional("name", name -> name.text(MAX_NAME));
    return new FeedSettings(
        filter(options, watcher),
        QosMembers.read(options),
        rates(options),
        options.optional("expires", JsonValue::time),
        webhook(options, before == null ? null : before.webhook()),
        merged.toString());
  }

  /** The options as they were given, without the secret. */
  static JsonObject optionsOf(FeedSettings settings) {
    return JsonParser.parseString(settings.description()).getAsJsonObject();
  }

  private static Filter filter(JsonValue options, UserId watcher) throws InvalidDocumentException {
    List<List<Condition>> triggers = new ArrayList<>();
    String fences = options.optional("fences", JsonValue::text);
    if (fences == null) {
      requireAbsent(options, "fences", "dwell", "late", "passing");
    } else if (!CollectionId.isName(fences)) {
      throw new InvalidDocumentException(CollectionId.NAME_RULE);
    } else {
      triggers.add(
          List.of(
              new CollectionCrossing(
                  new CollectionId(watcher, fences),
                  options.orElse("dwell", JsonValue::seconds, Duration.ZERO),
                  options.orElse("late", JsonValue::flag, true),
                  options.orElse("passing", JsonValue::flag, false))));
    }
    Double moved = options.optional("moved", JsonValue::nonNegative);
    if (moved != null) {
      triggers.add(List.of(new Moved(Moved.Axes.HORIZONTAL, moved)));
    }
    return new Filter(triggers, TypeSelection.ANY);
  }

  private static Rates rates(JsonValue options) throws InvalidDocumentException {
    Map<Rates.Parameter, Double> intervals = new EnumMap<>(Rates.Parameter.class);
    if (options.has("minInterval")) {
      intervals.put(
          Rates.Parameter.MIN_INTERVAL, (double) options.get("minInterval").whole(0, MAX_INTERVAL));
    }
    if (options.has("maxInterval")) {
      intervals.put(
          Rates.Parameter.MAX_INTERVAL, (double) options.get("maxInterval").whole(1, MAX_INTERVAL));
    }
    return new Rates(intervals);
  }

  private FeedSettings.@Nullable Webhook webhook(
      JsonValue options, FeedSettings.@Nullable Webhook before) throws InvalidDocumentException {
    String url = options.optional("sink", sink -> sink.text(MAX_URL));
    String secret = body.optional("secret", JsonValue::text);
    if (url == null) {
      requireAbsent(options, "sink", "batch");
      requireAbsent(body, "sink", "secret");
      return null;
    } else if (secret == null) {
      secret = before == null || body.has("secret") ? WebhookSecrets.generate() : before.secret();
    } else if (!WebhookSecrets.isSecret(secret)) {
      throw body.get("secret").mustBe("whsec_ and then 24 to 64 bytes in Base64");
    }
    return new FeedSettings.Webhook(
        url, secret, options.orElse("batch", size -> size.whole(1, FeedMessage.MAX_PAGE), 1));
  }

  private static void requireAbsent(JsonValue object, String missing, String... names)
      throws InvalidDocumentException {
    for (String name : names) {
      if (!object.get(name).element().isJsonNull()) {
        throw new InvalidDocumentException(name + " has no effect without " + missing);
      }
    }
  }
}
