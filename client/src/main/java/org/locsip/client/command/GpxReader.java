package org.locsip.client.command;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/**
 * Reads the places in a GPX 1.0 or 1.1 file, in the file's order: those of all its tracks, or else
 * of its routes, or else its waypoints. Nothing else is looked at, so no vendor's habits matter.
 */
final class GpxReader {
  private static final int MAX_BYTES = 128 << 20;

  /** Some programs write their locale's decimal comma. */
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++[.,]?\\d*+|[.,]\\d++)([eE][-+]?\\d++)?");

  private GpxReader() {}

  static Track read(Path file) {
    try (InputStream input = Files.newInputStream(file)) {
      byte[] document = input.readNBytes(MAX_BYTES + 1);
      if (document.length > MAX_BYTES) {
        throw new Failure(file + ": a GPX file may hold 128 MiB at most");
      }
      return read(document);
    } catch (IOException e) {
      throw Failure.reading(file, e);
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
    Map<String, List<Position>> found = new LinkedHashMap<>();
    List.of("trkpt", "rtept", "wpt").forEach(kind -> found.put(kind, new ArrayList<>()));
    try {
      // How deep the reader is within an extensions element, where names are the vendor's.
      int foreign = 0;
      while (xml.hasNext()) {
        int event = xml.next();
        if (event == XMLStreamConstants.END_ELEMENT && foreign > 0) {
          foreign--;
        } else if (event == XMLStreamConstants.START_ELEMENT) {
          List<Position> ofItsKind = found.get(xml.getLocalName());
          if (foreign > 0 || xml.getLocalName().equals("extensions")) {
            foreign++;
          } else if (ofItsKind != null) {
            ofItsKind.add(position(xml));
          }
        }
      }
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
    return found.values().stream()
        .filter(points -> !points.isEmpty())
        .findFirst()
        .map(Track::new)
        .orElseThrow(() -> new InvalidDocumentException("it has no track, route or waypoint"));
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
