package org.locsip.location.pidf;

import static org.locsip.location.pidf.PidfElements.invalid;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads the text of {@code pos}, {@code posList} and {@code coordinates}. Latitude comes first. */
final class CoordinatesReader {

  private static final int LEAST_VERTICES = 3;

  private static final Pattern COMMA_BETWEEN_INTEGERS =
      Pattern.compile("(?<![\\d.])\\d++,\\d++(?!\\.)");

  /** Degrees, minutes and seconds as in RFC 4119 2.3, or with their usual signs. */
  private static final Pattern SEXAGESIMAL =
      Pattern.compile(
          "(?<before>[-+NSEW])?(?<degrees>[\\d.]++)(?:[:°](?:(?<minutes>[\\d.]++)"
              + "(?:[:'′](?:(?<seconds>[\\d.]++)(?:[\"″]|'')?)?)?)?)?(?<after>[NSEW])?");

  private CoordinatesReader() {}

  /** Two numbers, or three with an altitude. */
  static Position position(Element element) throws InvalidDocumentException {
    List<String> words = words(element);
    if (words.size() != 2 && words.size() != 3) {
      throw invalid(element, "must hold a latitude, a longitude and at most an altitude");
    }
    return position(element, words);
  }

  /**
   * The positions of a ring.
   *
   * @param declared the number of dimensions that the document claims
   */
  static List<Position> ring(Element element, int declared) throws InvalidDocumentException {
    List<String> words = words(element);
    int dimensions = dimensions(element, words, declared);
    if (words.size() % dimensions != 0) {
      throw invalid(element, "must hold " + dimensions + " numbers for each vertex");
    }
    List<Position> ring = new ArrayList<>();
    for (int i = 0; i < words.size(); i += dimensions) {
      ring.add(position(element, words.subList(i, i + dimensions)));
    }
    return ring;
  }

  /**
   * Whether a vertex has two numbers or three. Senders often declare it wrongly, so the count is
   * preferred that closes the ring, or gives all vertices one altitude, with at least three
   * vertices.
   */
  private static int dimensions(Element element, List<String> words, int declared)
      throws InvalidDocumentException {
    int other = declared == 2 ? 3 : 2;
    if (closes(element, words, declared)) {
      return declared;
    }
    if (closes(element, words, other)) {
      return other;
    }
    boolean level = words.size() % 3 == 0 && words.size() >= 3 * LEAST_VERTICES;
    for (int i = 5; level && i < words.size(); i += 3) {
      level = words.get(i).equals(words.get(2));
    }
    if (!level && declared == 3) {
      throw invalid(element, "must end with its first vertex");
    }
    return level ? 3 : 2;
  }

  private static boolean closes(Element element, List<String> words, int dimensions)
      throws InvalidDocumentException {
    boolean closes = words.size() > dimensions * LEAST_VERTICES && words.size() % dimensions == 0;
    for (int i = 0; closes && i < dimensions; i++) {
      closes =
          degrees(element, words.get(i))
              == degrees(element, words.get(words.size() - dimensions + i));
    }
    return closes;
  }

  private static Position position(Element element, List<String> words)
      throws InvalidDocumentException {
    int latitude = names(words.get(0), "EW") || names(words.get(1), "NS") ? 1 : 0;
    if (names(words.get(latitude), "EW") || names(words.get(1 - latitude), "NS")) {
      throw invalid(element, "must hold one latitude and one longitude");
    }
    double altitude = words.size() == 3 ? Numbers.parse(element, words.get(2)) : Double.NaN;
    if (Math.abs(altitude) > Measures.MAX_METRES) {
      throw invalid(element, "has an altitude that is out of range");
    }
    return new Position(
        degrees(element, words.get(latitude)), degrees(element, words.get(1 - latitude)), altitude);
  }

  private static List<String> words(Element element) throws InvalidDocumentException {
    String text = element.text();
    String decimal = element.attribute("decimal");
    if (decimal != null && decimal.length() == 1) {
      text = text.replace(decimal, ".");
    } else if (text.indexOf(',') >= 0 && COMMA_BETWEEN_INTEGERS.matcher(text).find()) {
      text = withoutDecimalCommas(element, text);
    }
    String separators = ",;";
    for (String attribute : List.of("cs", "ts")) {
      String separator = element.attribute(attribute);
      separators += separator != null && separator.length() == 1 ? separator : "";
    }
    return withHemispheres(Numbers.words(text, separators));
  }

  /** Decides whether {@code 48,1} is one number or two. */
  private static String withoutDecimalCommas(Element element, String text)
      throws InvalidDocumentException {
    List<String> groups = Numbers.words(text, ";");
    if (groups.size() == 1) {
      return text;
    }
    // Four or more numbers cannot be one position.
    if (groups.size() <= 3 && Numbers.words(text, ",;").size() > 3) {
      groups.replaceAll(group -> group.replaceFirst(",(?=\\d)", "."));
      return String.join(" ", groups);
    }
    // In coordinates, and only there, GML puts a comma inside each vertex.
    if (PidfElements.key(element).equals("coordinates")
        && groups.get(0).equals(groups.get(groups.size() - 1))) {
      return text;
    }
    throw invalid(element, "has commas that may or may not be decimal; use decimal points");
  }

  /** Joins a lone hemisphere letter to its number. */
  private static List<String> withHemispheres(List<String> words) {
    boolean leading = !words.isEmpty() && isHemisphere(words.get(0));
    if (leading) {
      Collections.reverse(words);
    }
    List<String> joined = new ArrayList<>(words.size());
    for (String word : words) {
      int last = joined.size() - 1;
      if (last >= 0 && isHemisphere(word) && !names(joined.get(last), "NSEW")) {
        joined.set(last, joined.get(last) + word);
      } else {
        joined.add(word);
      }
    }
    if (leading) {
      Collections.reverse(joined);
    }
    return joined;
  }

  private static double degrees(Element element, String word) throws InvalidDocumentException {
    if (!names(word, "NSEW") && word.indexOf(':') < 0 && word.indexOf('°') < 0) {
      return Numbers.parse(element, word);
    }
    Matcher angle = SEXAGESIMAL.matcher(word);
    if (!angle.matches() || (angle.group("before") != null && angle.group("after") != null)) {
      throw invalid(element, "has a value that is not an angle");
    }
    double minutes = part(element, angle, "minutes");
    double seconds = part(element, angle, "seconds");
    if (minutes >= 60 || seconds >= 60) {
      throw invalid(element, "has minutes or seconds of 60 or more");
    }
    double degrees = (part(element, angle, "degrees") * 3600 + minutes * 60 + seconds) / 3600;
    return names(word, "-SW") ? -degrees : degrees;
  }

  private static double part(Element element, Matcher angle, String name)
      throws InvalidDocumentException {
    return Numbers.parse(element, Objects.requireNonNullElse(angle.group(name), "0"));
  }

  private static boolean isHemisphere(String word) {
    return word.length() == 1 && names(word, "NSEW");
  }

  /** Whether the word begins or ends with one of the signs. */
  private static boolean names(String word, String signs) {
    return signs.indexOf(word.charAt(0)) >= 0 || signs.indexOf(word.charAt(word.length() - 1)) >= 0;
  }
}
