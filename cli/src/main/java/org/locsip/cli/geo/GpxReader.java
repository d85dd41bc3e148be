package org.locsip.cli.geo;

import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.InputFile;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;

/**
 * Reads the points in a GPX 1.0 or 1.1 file, in the file's order: those of all its tracks, or else
 * of its routes, or else its waypoints. A height or time that cannot be read is left out. Nothing
 * else is looked at, so no vendor's habits matter.
 */
public final class GpxReader {
  private static final double MAX_HEIGHT = 100_000;
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{4}-\\d\\d-\\d\\d)[T ](\\d\\d:\\d\\d(?::\\d\\d(?:[.,]\\d{1,9})?)?) ?(Z|UTC|[-+][\\d:]+)?",
          Pattern.CASE_INSENSITIVE);

  /** Some programs write their locale's decimal comma. */
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++[.,]?\\d*+|[.,]\\d++)([eE][-+]?\\d++)?");

  private record Point(Position position, Optional<Instant> time) {}

  private GpxReader() {}

  public static Track read(Path file) {
    try {
      return read(InputFile.read(file, "a GPX file", 128));
    } catch (InvalidDocumentException e) {
      throw new Failure(file + " cannot be read as GPX: " + e.getMessage(), e);
    }
  }

  static Track read(byte[] document) throws InvalidDocumentException {
    XMLStreamReader xml = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH).open(document);
    if (!xml.getLocalName().equals("gpx")) {
      throw new InvalidDocumentException(
          "its root element is " + InvalidDocumentException.excerpt(xml.getLocalName()));
    }
    Map<String, List<Point>> found = new LinkedHashMap<>();
    List.of("trkpt", "rtept", "wpt").forEach(kind -> found.put(kind, new ArrayList<>()));
    try {
      // How deep the reader is within an extensions element, where names are the vendor's.
      int foreign = 0;
      while (xml.hasNext()) {
        int event = xml.next();
        if (event == XMLStreamConstants.END_ELEMENT && foreign > 0) {
          foreign--;
        } else if (event == XMLStreamConstants.START_ELEMENT) {
          List<Point> ofItsKind = found.get(xml.getLocalName());
          if (foreign > 0 || xml.getLocalName().equals("extensions")) {
            foreign++;
          } else if (ofItsKind != null) {
            ofItsKind.add(point(xml));
          }
        }
      }
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
    return found.values().stream()
        .filter(points -> !points.isEmpty())
        .findFirst()
        .map(GpxReader::track)
        .orElseThrow(() -> new InvalidDocumentException("it has no track, route or waypoint"));
  }

  private static Track track(List<Point> points) {
    Map<Integer, Instant> times = new HashMap<>();
    for (int i = 0; i < points.size(); i++) {
      int index = i;
      points.get(i).time().ifPresent(time -> times.put(index, time));
    }
    return new Track(points.stream().map(Point::position).toList(), times);
  }

  private static Point point(XMLStreamReader xml)
      throws InvalidDocumentException, XMLStreamException {
    Position flat = position(xml);
    double height = Double.NaN;
    Optional<Instant> time = Optional.empty();
    for (XmlNode.Element child : XmlNode.Element.read(xml).children()) {
      if (child.name().equals("ele") && NUMBER.matcher(child.text()).matches()) {
        height = Double.parseDouble(child.text().replace(',', '.'));
      } else if (child.name().equals("time")) {
        time = time(child.text());
      }
    }
    // Some devices write 1e25 for a height that they do not know.
    boolean possible = Math.abs(height) < MAX_HEIGHT;
    return new Point(
        possible ? new Position(flat.latitude(), flat.longitude(), height) : flat, time);
  }

  /** GPX is in UTC, and some devices leave the Z off. */
  private static Optional<Instant> time(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches()) {
      return Optional.empty();
    }
    try {
      String zone = Objects.requireNonNullElse(time.group(3), "Z").toUpperCase(Locale.ROOT);
      LocalDateTime local =
          LocalDateTime.parse(time.group(1) + "T" + time.group(2).replace(',', '.'));
      return Optional.of(local.atZone(ZoneId.of(zone)).toInstant());
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static Position position(XMLStreamReader point) throws InvalidDocumentException {
    try {
      return new Position(degrees(point, "lat"), degrees(point, "lon"));
    } catch (IllegalArgumentException e) {
      throw new InvalidDocumentException(
          e.getMessage() + " (line " + point.getLocation().getLineNumber() + ")", e);
    }
  }

  private static double degrees(XMLStreamReader point, String name) {
    String text = point.getAttributeValue(null, name);
    if (text == null || !NUMBER.matcher(text.strip()).matches()) {
      throw new IllegalArgumentException("a point needs a " + name + " in decimal degrees");
    }
    return Double.parseDouble(text.strip().replace(',', '.'));
  }
}
