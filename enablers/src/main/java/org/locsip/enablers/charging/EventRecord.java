package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Chargeable.Kind;
import org.locsip.notifier.model.ChargingVector;
import org.locsip.notifier.model.ServedUser;

/**
 * One charging record: watcher, Target and time, but never a location.
 *
 * @param id unique to this record, and the same each time that it is sent
 * @param watcher each asserted identity, also of a watcher who is anonymous to the Target
 * @param originating whether the served user is the sender of the SUBSCRIBE
 * @param icid the IMS charging identifier
 * @param unconfirmed a delivery from before a crash, which may not have been answered
 */
record EventRecord(
    String id,
    Kind event,
    Instant time,
    List<String> watcher,
    String target,
    String servedUser,
    boolean originating,
    String callId,
    String icid,
    @Nullable String origIoi,
    @Nullable String termIoi,
    long expires,
    boolean unconfirmed,
    boolean possibleDuplicate) {

  /** A peer may drop the connection over a huge record, which would then block all after it. */
  static final int MAX_TEXT_LENGTH = 1024;

  private static final int VERSION = 1;
  private static final Gson JSON = new GsonBuilder().disableHtmlEscaping().create();

  /** A SUBSCRIBE with a charging vector has been answered with {@code ioi} as its term-ioi. */
  static EventRecord of(Chargeable event, String ioi) {
    ServedUser served =
        Objects.requireNonNullElse(event.servedUser(), new ServedUser(event.target(), false));
    ChargingVector vector = ChargingVector.parse(event.chargingVector());
    List<String> watcher =
        event.watcher().identities().stream()
            .map(UserId::uri)
            .map(EventRecord::truncate)
            .sorted()
            .toList();
    return new EventRecord(
        event.id(),
        event.kind(),
        event.time(),
        watcher,
        truncate(event.target()),
        truncate(served.uri()),
        served.originating(),
        truncate(event.callId()),
        vector.icid() == null ? ownIcid(event, watcher) : truncate(vector.icid()),
        vector.origIoi() == null ? null : truncate(vector.origIoi()),
        event.chargingVector() == null ? null : ioi,
        event.expires().toSeconds(),
        event.kind() == Kind.DELIVERY && event.possibleDuplicate(),
        event.possibleDuplicate());
  }

  String eventName() {
    return event.name().toLowerCase(Locale.ROOT);
  }

  JsonObject toJson() {
    JsonArray identities = new JsonArray();
    watcher.forEach(identities::add);
    JsonObject json = new JsonObject();
    json.addProperty("version", VERSION);
    json.addProperty("id", id);
    json.addProperty("event", eventName());
    json.addProperty("time", time.toString());
    json.add("watcher", identities);
    json.addProperty("target", target);
    json.addProperty("servedUser", servedUser);
    json.addProperty("originating", originating ? Boolean.TRUE : null);
    json.addProperty("callId", callId);
    json.addProperty("icid", icid);
    json.addProperty("origIoi", origIoi);
    json.addProperty("termIoi", termIoi);
    json.addProperty("expires", expires);
    json.addProperty("unconfirmed", unconfirmed ? Boolean.TRUE : null);
    json.addProperty("possibleDuplicate", possibleDuplicate ? Boolean.TRUE : null);
    return json;
  }

  /** One line, without the members that are null. */
  static String line(JsonObject json) {
    return JSON.toJson(json);
  }

  /** Throws if a member is missing or mistyped, or the record is of a later version. */
  static EventRecord read(JsonObject json) {
    if (json.get("version").getAsInt() != VERSION) {
      throw new IllegalArgumentException("an unknown version");
    }
    return new EventRecord(
        json.get("id").getAsString(),
        Kind.valueOf(json.get("event").getAsString().toUpperCase(Locale.ROOT)),
        Instant.parse(json.get("time").getAsString()),
        json.getAsJsonArray("watcher").asList().stream().map(JsonElement::getAsString).toList(),
        json.get("target").getAsString(),
        json.get(json.has("servedUser") ? "servedUser" : "target").getAsString(),
        json.has("originating"),
        json.get("callId").getAsString(),
        json.get("icid").getAsString(),
        json.has("origIoi") ? json.get("origIoi").getAsString() : null,
        json.has("termIoi") ? json.get("termIoi").getAsString() : null,
        json.get("expires").getAsLong(),
        json.has("unconfirmed"),
        json.has("possibleDuplicate"));
  }

  /** Made from the dialog, so that all its records share it, on any node and after a restart. */
  private static String ownIcid(Chargeable event, List<String> watcher) {
    String dialog = event.callId() + "\n" + watcher + "\n" + event.target();
    return UUID.nameUUIDFromBytes(dialog.getBytes(UTF_8)).toString();
  }

  private static String truncate(String text) {
    return text.length() <= MAX_TEXT_LENGTH ? text : text.substring(0, MAX_TEXT_LENGTH);
  }
}
