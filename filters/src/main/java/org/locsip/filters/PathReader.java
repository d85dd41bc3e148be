package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.ElementPath.Name;
import org.locsip.filters.ElementPath.Predicate;
import org.locsip.filters.ElementPath.Step;
import org.locsip.location.CivicAddress;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.xml.InvalidDocumentException;
import org.w3c.dom.Element;

/** Reads the XPath expression that is a condition's text. */
final class PathReader {

  private static final int MAX_LENGTH = 512;

  private static final String WORD = "[\\p{L}_][\\p{L}\\p{N}._-]*+";
  private static final String NAME = "(?:(?<prefix>" + WORD + "):)?(?<local>" + WORD + "|\\*)";
  private static final Pattern SINGLE_ELEMENT = Pattern.compile("//(" + WORD + ":)?" + WORD);
  private static final Pattern STEP = Pattern.compile("\\s*+(?<slashes>//?+)\\s*+" + NAME);
  private static final Pattern PREDICATE =
      Pattern.compile(
          "\\s*+\\[\\s*+(?:(?<position>[1-9]\\d{0,5})|@"
              + NAME
              + "(?:\\s*+=\\s*+(?<quote>['\"])(?<value>[^'\"]*+)\\k<quote>)?)\\s*+]");

  /** Namespaces that filters may use in place of the ones in our documents. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          Namespaces.OLD_CIVIC,
          Namespaces.CIVIC,
          // RFC 6447 Figure 2
          "urn:ietf:params:xml:schema:pidf:dynamic",
          Namespaces.DYNAMIC);

  private final Element condition;
  private final Map<String, String> bindings;

  private PathReader(Element condition, Map<String, String> bindings) {
    this.condition = condition;
    this.bindings = bindings;
  }

  /**
   * The only form that RFC 6447 3.3 allows.
   *
   * @param bindings namespaces by prefix, which come before the document's own declarations
   */
  static ElementPath singleElement(Element condition, Map<String, String> bindings)
      throws InvalidDocumentException {
    if (!SINGLE_ELEMENT.matcher(FilterElements.text(condition)).matches()) {
      throw invalid(condition, "supports no XPath but // and one element name");
    }
    return new PathReader(condition, bindings).read();
  }

  /** Child and descendant steps with position and attribute predicates (LOCSIP 10.5). */
  static ElementPath steps(Element condition) throws InvalidDocumentException {
    return new PathReader(condition, Map.of()).read();
  }

  private ElementPath read() throws InvalidDocumentException {
    String text = FilterElements.text(condition);
    if (text.length() > MAX_LENGTH) {
      throw invalid(condition, "has an XPath over the limit of " + MAX_LENGTH + " characters");
    }
    List<Step> steps = new ArrayList<>();
    if (!text.startsWith("/")) {
      steps.add(ElementPath.LOCATION_INFO);
      text = text.startsWith(".") ? text.substring(1) : "/" + text;
    }
    Matcher step = STEP.matcher(text);
    Matcher predicate = PREDICATE.matcher(text);
    for (int at = 0; at < text.length(); ) {
      if (!step.region(at, text.length()).lookingAt()) {
        throw invalid(condition, "supports only an XPath of child and descendant steps");
      }
      List<Predicate> predicates = new ArrayList<>();
      for (at = step.end(); predicate.region(at, text.length()).lookingAt(); at = predicate.end()) {
        predicates.add(predicate(predicate));
      }
      boolean anyDepth = step.group("slashes").length() == 2;
      steps.add(new Step(anyDepth, elementName(step), List.copyOf(predicates)));
    }
    Step last = steps.get(steps.size() - 1);
    if (last.name().local() == null && last.predicates().isEmpty()) {
      throw invalid(condition, "must have an XPath to a single node");
    }
    return new ElementPath(steps);
  }

  private Predicate predicate(Matcher found) throws InvalidDocumentException {
    String position = found.group("position");
    return position == null
        ? new ElementPath.WithAttribute(name(found), found.group("value"))
        : new ElementPath.AtPosition(Integer.parseInt(position));
  }

  private Name elementName(Matcher found) throws InvalidDocumentException {
    Name name = name(found);
    String local = name.local();
    if ("civilAddress".equals(local) || "civicAddress".equals(local)) {
      return new Name(name.namespace(), "civicAddress");
    }
    // A misspelt field would never fire, and nobody would know why.
    if (Namespaces.CIVIC.equals(name.namespace())
        && local != null
        && !CivicAddress.ELEMENT_NAMES.contains(local)) {
      throw invalid(condition, "names " + excerpt(local) + ", which no civic address has");
    }
    return name;
  }

  private Name name(Matcher found) throws InvalidDocumentException {
    String local = found.group("local");
    return new Name(namespace(found.group("prefix")), local.equals("*") ? null : local);
  }

  /** Every element of PIDF-LO has a namespace, so a name without a prefix can only mean any. */
  private @Nullable String namespace(@Nullable String prefix) throws InvalidDocumentException {
    if (prefix == null) {
      return null;
    }
    String namespace =
        prefix.equals(XMLConstants.XML_NS_PREFIX)
            ? XMLConstants.XML_NS_URI
            : bindings.getOrDefault(prefix, condition.lookupNamespaceURI(prefix));
    if (namespace == null) {
      throw invalid(condition, "uses the unbound prefix " + excerpt(prefix));
    }
    if (namespace.length() > MAX_LENGTH) {
      throw invalid(condition, "uses a namespace over the limit of " + MAX_LENGTH + " characters");
    }
    return SYNONYMS.getOrDefault(namespace, namespace);
  }
}
