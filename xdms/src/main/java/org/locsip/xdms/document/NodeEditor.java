package org.locsip.xdms.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.xdms.document.Conflict.Kind.CANNOT_DELETE;
import static org.locsip.xdms.document.Conflict.Kind.CANNOT_INSERT;
import static org.locsip.xdms.document.Conflict.Kind.NOT_WELL_FORMED;
import static org.locsip.xdms.document.Conflict.Kind.NOT_XML_ATT_VALUE;
import static org.locsip.xdms.document.Conflict.Kind.NOT_XML_FRAG;
import static org.locsip.xdms.document.Conflict.Kind.SCHEMA_VALIDATION_ERROR;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.XmlText;
import org.locsip.xdms.document.TagScanner.Span;

/**
 * Puts and deletes elements and attributes (RFC 4825 8.2, 8.4). An edit splices the text and reads
 * the result again, so nothing else changes, and a body is judged in the place where it will stand.
 */
public record NodeEditor(DocumentReader reader) {
  private static final Pattern PROLOG = Pattern.compile("\\A\uFEFF?(?:<\\?xml\\s[^>]*+>)?");

  /** Replaces the text from start to end with a body, between any markup that it needs. */
  private record Splice(int start, int end, String before, String after) {
    Splice(int start, int end) {
      this(start, end, "", "");
    }

    byte[] apply(XmlDocument document, String body) {
      String text = document.text();
      return (text.substring(0, start) + before + body + after + text.substring(end))
          .getBytes(UTF_8);
    }
  }

  /** The document's URI is for the report, should the node's parent be missing. */
  public XmlDocument put(XmlDocument document, NodeSelector selector, byte[] body, String uri)
      throws Conflict {
    List<SourceElement> path = selector.path(document);
    QName attribute = selector.attribute();
    if (path.size() < selector.steps().size() - (attribute == null ? 1 : 0)) {
      throw Conflict.noParent(
          "step " + (path.size() + 1) + " of the node selector does not select exactly one element",
          selector.uriOfFirst(path.size(), uri));
    }
    // A body that was saved as a file has a line end, and perhaps a prolog.
    String node = PROLOG.matcher(Utf8.decode(body)).replaceFirst("").trim();
    return attribute == null
        ? putElement(document, selector, path, node)
        : putAttribute(document, selector, attribute, node);
  }

  /** Empty if the selector selects nothing. */
  public Optional<XmlDocument> delete(XmlDocument document, NodeSelector selector) throws Conflict {
    QName attribute = selector.attribute();
    Optional<SourceElement> element = selector.element(document);
    Optional<Splice> cut =
        attribute == null
            ? element.map(found -> new Splice(found.start(), found.end()))
            : element
                .flatMap(found -> document.attribute(found, attribute))
                .map(span -> new Splice(span.start(), span.end()));
    if (cut.isEmpty()) {
      return Optional.empty();
    }
    if (attribute == null && selector.steps().size() == 1) {
      throw new Conflict(SCHEMA_VALIDATION_ERROR, "a document needs its root element");
    }
    XmlDocument edited = read(cut.get().apply(document, ""), CANNOT_DELETE);
    if (selector.get(edited).isPresent()) {
      throw new Conflict(CANNOT_DELETE, "the URI would then select another node");
    }
    return Optional.of(edited);
  }

  private XmlDocument putElement(
      XmlDocument document, NodeSelector selector, List<SourceElement> path, String body)
      throws Conflict {
    if (path.isEmpty()) {
      throw new Conflict(CANNOT_INSERT, "the document already has another root element");
    }
    SourceElement last = path.get(path.size() - 1);
    Splice splice =
        path.size() == selector.steps().size()
            ? new Splice(last.start(), last.end())
            : insertion(document, last, selector.steps().get(path.size()));
    XmlDocument edited = read(splice.apply(document, body), NOT_XML_FRAG);
    int start = splice.start() + splice.before().length();
    if (edited
        .root()
        .startingAt(start)
        .filter(put -> put.end() == start + body.length())
        .isEmpty()) {
      throw new Conflict(NOT_XML_FRAG, "the body must be exactly one element");
    }
    if (selector.element(edited).filter(found -> found.start() == start).isEmpty()) {
      throw new Conflict(
          CANNOT_INSERT,
          "the URI would not select the body's element: compare their names, namespaces and"
              + " attributes");
    }
    return edited;
  }

  /**
   * 8.2.3: as early as its position allows; without one, after the siblings of its name or else
   * last.
   */
  private static Splice insertion(XmlDocument document, SourceElement parent, Step step)
      throws Conflict {
    List<SourceElement> sameName = step.named(parent.children());
    int preceding = step.position().orElse(sameName.size() + 1) - 1;
    if (preceding < 0 || preceding > sameName.size()) {
      throw new Conflict(CANNOT_INSERT, "the position must be from 1 to " + (sameName.size() + 1));
    }
    if (!sameName.isEmpty() && (step.name() != null || step.position().isPresent())) {
      int at = preceding == 0 ? sameName.get(0).start() : sameName.get(preceding - 1).end();
      return new Splice(at, at);
    }
    if (document.tags().closesItself(parent.end())) {
      String endTag = "</" + Dom.qualifiedName(parent.name()) + ">";
      return new Splice(parent.end() - "/>".length(), parent.end(), ">", endTag);
    }
    int endTag = document.text().lastIndexOf('<', parent.end() - 1);
    return new Splice(endTag, endTag);
  }

  private XmlDocument putAttribute(
      XmlDocument document, NodeSelector selector, QName name, String body) throws Conflict {
    if (!body.matches(SelectorReader.ATT_VALUE)) {
      throw new Conflict(
          NOT_XML_ATT_VALUE, "the body must be one value in quotes, with no < in it");
    }
    if (name.equals(new QName(XMLConstants.XMLNS_ATTRIBUTE))) {
      throw new Conflict(CANNOT_INSERT, "a namespace declaration is not an attribute");
    }
    SourceElement element = selector.element(document).orElseThrow();
    Optional<Span> old = document.attribute(element, name);
    int end = document.tags().endOfAttributes(element.start());
    Splice splice =
        old.isPresent()
            ? new Splice(old.get().valueStart(), old.get().end())
            : new Splice(end, end, opening(element, name), "");
    XmlDocument edited = read(splice.apply(document, body), NOT_XML_ATT_VALUE);
    if (selector.get(edited).isEmpty()) {
      throw new Conflict(CANNOT_INSERT, "with this value, the URI would not select the attribute");
    }
    return edited;
  }

  /** A new attribute up to its value. Its namespace is declared unless some prefix has it. */
  private static String opening(SourceElement element, QName name) {
    String namespace = name.getNamespaceURI();
    if (namespace.isEmpty() || name.getPrefix().equals(XMLConstants.XML_NS_PREFIX)) {
      return " " + Dom.qualifiedName(name) + "=";
    }
    Map<String, String> inScope = element.bindings();
    for (Map.Entry<String, String> binding : inScope.entrySet()) {
      if (!binding.getKey().isEmpty() && binding.getValue().equals(namespace)) {
        return " " + binding.getKey() + ":" + name.getLocalPart() + "=";
      }
    }
    String prefix = name.getPrefix();
    for (int n = 1; inScope.containsKey(prefix); n++) {
      prefix = name.getPrefix() + n;
    }
    return XmlText.xmlns(prefix, namespace) + " " + prefix + ":" + name.getLocalPart() + "=";
  }

  /** The document was well-formed before, so if it is not now, the edit is to blame. */
  private XmlDocument read(byte[] edited, Conflict.Kind ifMalformed) throws Conflict {
    try {
      return reader.read(edited);
    } catch (Conflict e) {
      throw e.kind() == NOT_WELL_FORMED ? new Conflict(ifMalformed, e.phrase()) : e;
    }
  }
}
