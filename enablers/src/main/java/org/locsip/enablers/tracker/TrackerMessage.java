package org.locsip.enablers.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.location.Fix;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;

/** One request from a tracker app. */
public final class TrackerMessage {
  private static final double KNOT = 1852.0 / 3600;
  private static final double KILOMETRE_AN_HOUR = 1000.0 / 3600;

  private final App app;
  private final Fields parameters;
  private final @Nullable Fields json;

  private TrackerMessage(App app, Fields parameters, @Nullable Fields json) {
    this.app = app;
    this.parameters = parameters;
    this.json = json;
  }

  /**
   * The body itself shows whether it is JSON or a form, since scripts often state the wrong type.
   *
   * @param query as it came, still escaped; empty if there is none
   */
  public static TrackerMessage read(App app, String query, byte[] body)
      throws InvalidDocumentException {
    String text = new String(body, UTF_8).replace('\uFEFF', ' ').strip();
    boolean json =
        text.startsWith("{") || text.startsWith("[") || (app == App.OWNTRACKS && !text.isEmpty());
    return json
        ? new TrackerMessage(app, Fields.ofForm(query), Fields.ofJson(text))
        : new TrackerMessage(app, Fields.ofForm(query + "&" + text), null);
  }

  /** What the app calls its device's identifier, which is where its user puts the token. */
  public @Nullable String deviceId() throws InvalidDocumentException {
    String id = parameters.text(parameters.either("id", "deviceid"));
    return id != null || json == null ? id : json.text("device_id");
  }

  /** The fix, checked as a published one is. Empty for a message that is about something else. */
  public Optional<Fix> fix(PidfReader checker, Instant arrival) throws InvalidDocumentException {
    try {
      TrackerReading reading =
          app == App.OWNTRACKS ? ownTracks(json) : json == null ? form() : json(json);
      return reading == null
          ? Optional.empty()
          : Optional.of(Measurements.checked(reading.toFix(arrival), checker, arrival));
    } catch (IllegalArgumentException e) {
      throw new InvalidDocumentException(String.valueOf(e.getMessage()), e);
    }
  }

  private @Nullable TrackerReading form() throws InvalidDocumentException {
    String valid = parameters.text("valid");
    if ("false".equalsIgnoreCase(valid) || "0".equals(valid)) {
      return null;
    }
    boolean osmAnd = app == App.OSMAND;
    return new TrackerReading(
        parameters.time("timestamp"),
        formPosition(),
        parameters.number(osmAnd ? parameters.either("accuracy", "hdop") : "accuracy"),
        parameters.number("altitude"),
        null,
        times(parameters.number("speed"), osmAnd ? 1 : KNOT),
        parameters.number(parameters.either("bearing", "heading")));
  }

  private Position formPosition() throws InvalidDocumentException {
    String both = parameters.text("location");
    if (both == null) {
      return new Position(parameters.required("lat"), parameters.required("lon"));
    }
    String[] parts = both.split(",", -1);
    if (parts.length != 2) {
      throw new InvalidDocumentException("location must be LATITUDE,LONGITUDE");
    }
    return new Position(
        Measurements.number("location", parts[0]), Measurements.number("location", parts[1]));
  }

  private static @Nullable TrackerReading json(Fields message) throws InvalidDocumentException {
    Fields location = message.object("location");
    if (location == null) {
      throw new InvalidDocumentException("location is missing");
    }
    Fields coords = location.object("coords");
    return coords == null
        ? null
        : new TrackerReading(
            location.time("timestamp"),
            new Position(coords.required("latitude"), coords.required("longitude")),
            coords.number("accuracy"),
            coords.number("altitude"),
            coords.number("altitude_accuracy"),
            coords.number("speed"),
            coords.number("heading"));
  }

  /** A waypoint has coordinates too, but they are a region's. */
  private static @Nullable TrackerReading ownTracks(@Nullable Fields message)
      throws InvalidDocumentException {
    if (message == null) {
      return null;
    }
    String type = message.text("_type");
    if (type == null) {
      throw new InvalidDocumentException("_type is missing");
    }
    if (type.equals("encrypted")) {
      throw new InvalidDocumentException(
          "the message is encrypted: clear the app's encryption key");
    }
    return type.equals("location")
        ? new TrackerReading(
            message.time("tst"),
            new Position(message.required("lat"), message.required("lon")),
            message.number("acc"),
            message.number("alt"),
            message.number("vac"),
            times(message.number("vel"), KILOMETRE_AN_HOUR),
            message.number("cog"))
        : null;
  }

  /** To the millimetre a second. */
  private static @Nullable Double times(@Nullable Double speed, double unit) {
    return speed == null ? null : Math.rint(speed * unit * 1000) / 1000;
  }
}
