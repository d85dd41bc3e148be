package org.locsip.enablers.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.enablers.tracker.TrackerReport.Cause;
import org.locsip.enablers.tracker.TrackerReport.Unusable;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * One request from a tracker app.
 *
 * <p>The apps' {@code altitude} and {@code alt} are not read. They are heights above sea level on
 * some phones and above the ellipsoid on others, and nothing in a message tells which.
 */
public final class TrackerMessage {
  /** Of one request. Each is stored in turn, and the app waits for them all. */
  static final int MAX_REPORTS = 1_000;

  private static final double KNOT = 1852.0 / 3600;
  private static final double KILOMETRE_AN_HOUR = 1000.0 / 3600;
  private static final Pattern DEVICE_ID = Pattern.compile("\"device_id\"\\s*+:\\s*+\"([^\"]*+)\"");
  private static final Unusable NO_POSITION =
      new Unusable(Cause.NO_POSITION, "it holds no position");

  private final App app;
  private final Fields parameters;
  private final @Nullable String json;

  private TrackerMessage(App app, Fields parameters, @Nullable String json) {
    this.app = app;
    this.parameters = parameters;
    this.json = json;
  }

  /**
   * The body itself shows whether it is JSON or a form, since scripts often state the wrong type.
   *
   * @param query as it came, still escaped; empty if there is none
   */
  public static TrackerMessage read(App app, String query, byte[] body) {
    String text = new String(body, UTF_8).replace('\uFEFF', ' ').strip();
    boolean json =
        text.startsWith("{") || text.startsWith("[") || (app == App.OWNTRACKS && !text.isEmpty());
    return json
        ? new TrackerMessage(app, Fields.ofForm(query), text)
        : new TrackerMessage(app, Fields.ofForm(query + "&" + text), null);
  }

  /**
   * What the app calls its device's identifier, which is where its user puts the token. JSON is
   * searched, not parsed: the sender of a malformed report must be recognized too.
   */
  public @Nullable String deviceId() {
    for (String name : List.of("id", "deviceid")) {
      JsonElement id = parameters.values().get(name);
      if (id != null && !id.getAsString().isBlank()) {
        return id.getAsString().strip();
      }
    }
    Matcher member = DEVICE_ID.matcher(json == null ? "" : json);
    return member.find() ? member.group(1) : null;
  }

  /** Its reports in the order sent, and at least one. A faulty report does not spoil the others. */
  public List<TrackerReport> reports(PidfReader checker, Instant arrival) {
    List<JsonElement> entries;
    try {
      entries = json == null ? List.of(parameters.values()) : entries(JsonParser.parseString(json));
    } catch (JsonParseException e) {
      return List.of(new Unusable(Cause.MALFORMED, "the body is not JSON in UTF-8"));
    }
    List<TrackerReport> reports = new ArrayList<>();
    int excess = Math.max(0, entries.size() - MAX_REPORTS);
    if (excess > 0) {
      String detail = "%d reports come before the last %d, which is the limit of a request";
      reports.add(new Unusable(Cause.TOO_LARGE, detail.formatted(excess, MAX_REPORTS)));
    }
    for (JsonElement entry : entries.subList(excess, entries.size())) {
      try {
        reports.add(report(Fields.of(entry), checker, arrival));
      } catch (InvalidDocumentException | IllegalArgumentException e) {
        reports.add(new Unusable(Cause.MALFORMED, String.valueOf(e.getMessage())));
      }
    }
    return reports.isEmpty() ? List.of(NO_POSITION) : reports;
  }

  /** A batch is an array, either as the whole body or as its {@code location}. */
  private static List<JsonElement> entries(JsonElement body) {
    JsonElement batch = body instanceof JsonObject object ? object.get("location") : body;
    return batch instanceof JsonArray array ? array.asList() : List.of(body);
  }

  private TrackerReport report(Fields entry, PidfReader checker, Instant arrival)
      throws InvalidDocumentException {
    String type = entry.text("_type");
    if (app != App.OWNTRACKS && type != null) {
      throw new InvalidDocumentException("an OwnTracks message belongs at /trackers/owntracks");
    } else if ("encrypted".equals(type)) {
      return new Unusable(
          Cause.ENCRYPTED, "the message is encrypted: clear the app's encryption key");
    } else if (type != null && !type.equals("location")) {
      // A waypoint has coordinates too, but they are a region's.
      return new Unusable(Cause.OTHER_TYPE, "its _type is not location");
    }
    TrackerReading reading =
        app == App.OWNTRACKS ? ownTracks(entry) : json == null ? form(entry) : json(entry);
    if (reading == null) {
      return NO_POSITION;
    } else if (reading.position().latitude() == 0 && reading.position().longitude() == 0) {
      return new Unusable(Cause.ZERO_POSITION, "0, 0 is no position");
    }
    return new TrackerReport.Located(
        Measurements.checked(reading.toFix(arrival), checker, arrival));
  }

  private @Nullable TrackerReading form(Fields form) throws InvalidDocumentException {
    String valid = form.text("valid");
    Position position =
        "false".equalsIgnoreCase(valid) || "0".equals(valid) ? null : formPosition(form);
    if (position == null) {
      return null;
    }
    boolean osmAnd = app == App.OSMAND;
    Double speed = times(form.number("speed"), osmAnd ? 1 : KNOT);
    Double heading = form.number(form.either("bearing", "heading"));
    // Android gives 0 for both when it knows neither. OsmAnd's usual URL has no bearing.
    boolean unknown = speed != null && speed == 0 && (heading == null ? osmAnd : heading == 0);
    return new TrackerReading(
        form.time("timestamp"),
        position,
        form.number(osmAnd ? form.either("accuracy", "hdop") : "accuracy"),
        form.number("ellipsoidal_altitude"),
        form.number("altitude_accuracy"),
        unknown ? null : speed,
        unknown ? null : heading);
  }

  private static @Nullable Position formPosition(Fields form) throws InvalidDocumentException {
    String both = form.text("location");
    if (both == null) {
      return form.position("lat", "lon");
    }
    String[] parts = both.split(",", -1);
    if (parts.length != 2) {
      throw new InvalidDocumentException("location must be LATITUDE,LONGITUDE");
    }
    return new Position(
        Measurements.number("location", parts[0]), Measurements.number("location", parts[1]));
  }

  private static @Nullable TrackerReading json(Fields entry) throws InvalidDocumentException {
    Fields wrapped = entry.object("location");
    Fields location = wrapped == null ? entry : wrapped;
    Fields coords = location.object("coords");
    Position position = coords == null ? null : coords.position("latitude", "longitude");
    return coords == null || position == null
        ? null
        : new TrackerReading(
            location.time("timestamp"),
            position,
            coords.number("accuracy"),
            coords.number("ellipsoidal_altitude"),
            coords.number("altitude_accuracy"),
            coords.number("speed"),
            coords.number("heading"));
  }

  private static @Nullable TrackerReading ownTracks(Fields message)
      throws InvalidDocumentException {
    Position position = message.position("lat", "lon");
    if (position == null) {
      return null;
    } else if (message.text("_type") == null) {
      throw new InvalidDocumentException("_type is missing");
    }
    return new TrackerReading(
        message.time("tst"),
        position,
        message.number("acc"),
        null,
        null,
        times(message.number("vel"), KILOMETRE_AN_HOUR),
        message.number("cog"));
  }

  /** To the millimetre a second. */
  private static @Nullable Double times(@Nullable Double speed, double unit) {
    return speed == null ? null : Math.rint(speed * unit * 1000) / 1000;
  }
}
