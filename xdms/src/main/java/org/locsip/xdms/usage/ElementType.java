package org.locsip.xdms.usage;

import static org.locsip.xdms.document.Conflict.Kind.SCHEMA_VALIDATION_ERROR;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.locsip.location.xml.Dom;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.SourceElement;

/**
 * What an element may have and hold, in a notation like a DTD's that refusals can quote. In {@code
 * "a? b|c* other*"}, an optional a comes before any number of b and c, and then any elements of
 * other namespaces. A whole sequence repeats as {@code "(a b)*"}.
 */
final class ElementType {
  static final String TEXT = "text";

  private static final String OTHER = "other";
  private static final Pattern REPEATED = Pattern.compile("\\((.*)\\)\\*");

  private final String namespace;
  private final List<Term> attributes;
  private final String content;
  private final boolean repeats;
  private final List<Term> children;

  /** Alternative names, and how often one of them may occur. */
  private record Term(Set<String> names, boolean optional, boolean repeats) {
    static Term parse(String term) {
      Set<String> names = Set.of(term.replaceFirst("[?*]$", "").split("\\|"));
      return new Term(names, term.endsWith("?") || term.endsWith("*"), term.endsWith("*"));
    }

    static List<Term> parseAll(String terms) {
      return terms.isEmpty()
          ? List.of()
          : Arrays.stream(terms.split(" ")).map(Term::parse).toList();
    }
  }

  /** An element that holds text alone, or else elements of a namespace. */
  ElementType(String namespace, String attributes, String content) {
    Matcher repeated = REPEATED.matcher(content);
    boolean repeats = repeated.matches();
    this.namespace = namespace;
    this.attributes = Term.parseAll(attributes);
    this.content = content;
    this.repeats = repeats;
    this.children =
        Term.parseAll(repeats ? repeated.group(1) : content.equals(TEXT) ? "" : content);
  }

  /** Whether a child is one that this type names, and not an extension. */
  boolean owns(SourceElement child) {
    return child.name().getNamespaceURI().equals(namespace);
  }

  /** Checks the element itself, and the names and order of its children. */
  void check(SourceElement element) throws Conflict {
    checkAttributes(element);
    if (!content.equals(TEXT) && !element.text().isEmpty()) {
      throw invalid(element, "cannot hold text; it holds " + content);
    }
    List<SourceElement> found = element.children();
    int at = repeats ? 0 : matchOnce(element, 0);
    while (repeats && at < found.size()) {
      at = matchOnce(element, at);
    }
    if (at < found.size()) {
      throw misplaced(element, at);
    }
  }

  private void checkAttributes(SourceElement element) throws Conflict {
    for (QName name : element.attributes().keySet()) {
      String uri = name.getNamespaceURI();
      boolean allowed =
          (uri.isEmpty() && !name.getLocalPart().equals(OTHER) && allows(name.getLocalPart()))
              || (uri.equals(XMLConstants.XML_NS_URI) && allows("xml:" + name.getLocalPart()))
              || uri.equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
              || (isOther(uri) && allows(OTHER));
      if (!allowed) {
        throw invalid(element, "cannot have the attribute " + Dom.qualifiedName(name));
      }
    }
    for (Term term : attributes) {
      if (!term.optional() && term.names().stream().allMatch(n -> element.attribute(n).isEmpty())) {
        throw invalid(element, "needs the attribute " + String.join(" or ", term.names()));
      }
    }
  }

  private boolean allows(String attribute) {
    return attributes.stream().anyMatch(term -> term.names().contains(attribute));
  }

  /** Returns the index after one pass through the sequence. No content model needs backtracking. */
  private int matchOnce(SourceElement element, int from) throws Conflict {
    List<SourceElement> found = element.children();
    int at = from;
    for (Term term : children) {
      int first = at;
      while (at < found.size() && (at == first || term.repeats()) && fits(term, found.get(at))) {
        at++;
      }
      if (at == first && !term.optional()) {
        throw at < found.size()
            ? misplaced(element, at)
            : invalid(element, "is incomplete; it holds " + content);
      }
    }
    return at;
  }

  private boolean fits(Term term, SourceElement child) {
    String name = child.name().getLocalPart();
    return owns(child)
        ? !name.equals(OTHER) && term.names().contains(name)
        : isOther(child.name().getNamespaceURI()) && term.names().contains(OTHER);
  }

  /** As XML Schema's ##other, which leaves out names in no namespace. */
  private boolean isOther(String uri) {
    return !uri.isEmpty() && !uri.equals(namespace);
  }

  private Conflict misplaced(SourceElement element, int child) {
    SourceElement misplaced = element.children().get(child);
    String uri = misplaced.name().getNamespaceURI();
    String origin = owns(misplaced) ? "" : " of " + (uri.isEmpty() ? "no namespace" : uri);
    return invalid(
        element, "cannot hold " + tag(misplaced) + origin + " there; it holds " + content);
  }

  static Conflict invalid(SourceElement element, String fault) {
    return new Conflict(SCHEMA_VALIDATION_ERROR, tag(element) + " " + fault);
  }

  private static String tag(SourceElement element) {
    return "<" + Dom.qualifiedName(element.name()) + ">";
  }
}
