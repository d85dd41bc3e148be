package org.locsip.location.pidf;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Attribute;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Checks standard elements that occur inside an extension, above all in the relative location of
 * RFC 7035. It accepts a subset of what the schemas do, in the forms that the RFCs print.
 */
final class StandardElements {

  /** The schemas' global elements, apart from the many of GML. */
  private static final Set<String> GLOBAL =
      Set.of(
          "pidf:presence",
          "dm:device",
          "dm:deviceID",
          "dm:person",
          "gp:geopriv",
          "ca:civicAddress",
          "cae:PN",
          "cae:MP",
          "cae:STP",
          "cae:HNP",
          "dp:nena",
          "dyn:Dynamic",
          "con:confidence",
          "rel:relative-location",
          "rel:map");

  private static final String SHAPE =
      "(gml:(Point|Polygon)|gs:(Circle|Ellipse|ArcBand|Sphere|Ellipsoid|Prism)) ";
  private static final Pattern SHAPE_NAME = Pattern.compile(SHAPE);
  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d++(\\.\\d++)?([eE][-+]?\\d\\d?)?");
  private static final Pattern MEDIA_TYPE = Pattern.compile("[\\w.+-]++/[\\w.+-]++");

  /** For each element with children, their names, each followed by a space. */
  private static final Map<String, Pattern> MODELS =
      Map.ofEntries(
          model("rel:relative-location", "rel:reference rel:offset (rel:map )?"),
          model("rel:reference", "(" + SHAPE + "|ca:civicAddress )(dyn:Dynamic )?"),
          model("rel:offset", SHAPE + "(dyn:Dynamic )?"),
          model("rel:map", "rel:url (rel:offset )?(rel:orientation )?(rel:scale )?"),
          model(
              "ca:civicAddress",
              "(ca:" + String.join(" )?(ca:", CivicAddress.ELEMENT_NAMES) + " )?(cae:\\w+ ){0,4}"),
          model("dyn:Dynamic", "(dyn:orientation )?(dyn:speed )?(dyn:heading )?"),
          model("gml:Point", "gml:pos "),
          model("gml:Polygon", "gml:exterior "),
          model("gml:exterior", "gml:LinearRing "),
          model("gml:LinearRing", "gml:posList |(?:gml:pos ){4,}+"),
          model("gs:Circle", "gml:pos gs:radius "),
          model("gs:Sphere", "gml:pos gs:radius "),
          model("gs:Ellipse", "gml:pos gs:semiMajorAxis gs:semiMinorAxis gs:orientation "),
          model(
              "gs:Ellipsoid",
              "gml:pos gs:semiMajorAxis gs:semiMinorAxis gs:verticalAxis gs:orientation "),
          model(
              "gs:ArcBand", "gml:pos gs:innerRadius gs:outerRadius gs:startAngle gs:openingAngle "),
          model("gs:Prism", "gs:base gs:height "),
          model("gs:base", "gml:Polygon "));

  private StandardElements() {}

  /** Whether a validator that comes across this element in an extension would check it. */
  static boolean declares(String namespace, String name) {
    return namespace.equals(Namespaces.GML)
        || namespace.equals(Namespaces.SHAPES)
        || GLOBAL.contains(Namespaces.usualPrefix(namespace) + ":" + name);
  }

  /** The element without attributes that it may not have, or null if it is not valid even so. */
  static @Nullable Element conform(Element element, int depthLeft) {
    return conform(element, "", depthLeft);
  }

  private static @Nullable Element conform(Element element, String parent, int depthLeft) {
    String name = nameOf(element);
    List<Element> children = element.children();
    // A map has an offset of its own kind, a list of numbers.
    Pattern model = parent.equals("rel:map") ? null : MODELS.get(name);
    List<XmlNode> content = new ArrayList<>();
    if (model == null) {
      if (!children.isEmpty() || !isValidText(name, element.text())) {
        return null;
      }
      content.add(new XmlNode.Text(element.text()));
    } else {
      StringBuilder sequence = new StringBuilder();
      children.forEach(child -> sequence.append(nameOf(child)).append(' '));
      if (depthLeft <= 1 || !element.text().isEmpty() || !model.matcher(sequence).matches()) {
        return null;
      }
      for (Element child : children) {
        Element valid = conform(child, name, depthLeft - 1);
        if (valid == null) {
          return null;
        }
        content.add(valid);
      }
    }
    List<Attribute> attributes =
        element.attributes().stream().filter(attribute -> isValid(name, attribute)).toList();
    return isMeasure(name) && attributes.isEmpty()
        ? null
        : Element.tidied(
            Lexical.namespace(element.namespace()), element.name(), attributes, content);
  }

  private static Map.Entry<String, Pattern> model(String name, String children) {
    return Map.entry(name, Pattern.compile(children));
  }

  private static boolean isValidText(String name, String text) {
    return switch (name) {
      case "gml:pos", "gml:posList", "rel:offset", "rel:orientation", "rel:scale" ->
          areNumbers(text, Integer.MAX_VALUE);
      case "dyn:orientation", "dyn:heading" -> areNumbers(text, 2);
      case "dyn:speed" -> areNumbers(text, 1);
      case "rel:url", "dm:deviceID" -> isUri(text);
      case "ca:country" -> Lexical.isCountry(text);
      default ->
          isMeasure(name) ? areNumbers(text, 1) : name.startsWith("ca:") || name.startsWith("cae:");
    };
  }

  private static boolean isValid(String element, Attribute attribute) {
    String value = attribute.value();
    if (attribute.namespace().equals(XMLConstants.XML_NS_URI)) {
      return element.equals("ca:civicAddress")
          && attribute.name().equals("lang")
          && value.equals(Lexical.language(value));
    }
    return attribute.namespace().isEmpty()
        && switch (attribute.name()) {
          case "srsName" -> SHAPE_NAME.matcher(element + " ").matches() && isUri(value);
          case "uom" -> isMeasure(element) && isUri(value);
          case "type" -> element.equals("rel:url") && MEDIA_TYPE.matcher(value).matches();
          default -> false;
        };
  }

  /** The parts of a shape all begin in lower case, and all but a prism's base are measures. */
  private static boolean isMeasure(String name) {
    return name.startsWith("gs:")
        && Character.isLowerCase(name.charAt(3))
        && !name.equals("gs:base");
  }

  private static boolean areNumbers(String text, int most) {
    List<String> words = List.of(text.split("[ \\t\\r\\n]+", -1));
    return words.size() <= most && words.stream().allMatch(NUMBER.asMatchPredicate());
  }

  private static boolean isUri(String text) {
    return Lexical.uri(text).equals(text);
  }

  private static String nameOf(Element element) {
    return Namespaces.usualPrefix(Lexical.namespace(element.namespace())) + ":" + element.name();
  }
}
