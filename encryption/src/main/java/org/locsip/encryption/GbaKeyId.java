package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Attribute;
import org.locsip.location.xml.XmlNode.Element;

/**
 * The document in which a terminal's SUBSCRIBE names its B-TID (LOCSIP 6.2.6.3). The specification
 * does not print the schema, so the B-TID is known by its form and not by its place.
 */
public final class GbaKeyId {
  public static final String CONTENT_TYPE = "application/location-gbakey-id+xml";

  /** RAND in base64, at the BSF's domain. */
  private static final Pattern BTID = Pattern.compile("[A-Za-z0-9+/]{1,128}={0,2}@[\\w.-]{1,253}");

  private static final String FORM = "B-TID of the form base64@domain";

  private GbaKeyId() {}

  /** The one B-TID that is the text of an element or the value of an attribute. */
  public static String read(SafeXml xml, byte[] document) throws InvalidDocumentException {
    List<String> found =
        values(xml.read(document)).filter(BTID.asMatchPredicate()).distinct().toList();
    if (found.size() != 1) {
      throw new InvalidDocumentException(
          "the GBA key document must hold one " + FORM + ", not " + found.size());
    }
    return found.get(0);
  }

  public static byte[] write(String btid) {
    if (!BTID.matcher(btid).matches()) {
      throw new IllegalArgumentException("expected a " + FORM);
    }
    return ("<location-gbakey-id><B-TID>" + btid + "</B-TID></location-gbakey-id>").getBytes(UTF_8);
  }

  private static Stream<String> values(Element element) {
    Stream<String> attributes =
        element.attributes().stream().map(Attribute::value).map(String::strip);
    return Stream.concat(
        Stream.concat(Stream.of(element.text()), attributes),
        element.children().stream().flatMap(GbaKeyId::values));
  }
}
