package org.locsip.xcap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/**
 * A resource-lists document (RFC 4826 3). It is fetched whole and its nodes are selected here, so
 * that all the lists of one document come from one version and cost one request.
 */
final class ResourceListsDocument {
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";

  /** A step of RFC 4825 6.3: the name, a position, and a test of the identifying attribute. */
  private static final Pattern STEP =
      Pattern.compile(
          "(?:[\\w.-]++:)?([\\w-]++)(?:\\[(\\d{1,9})])?"
              + "(?:\\[@(\\w++)=(?:\"([^\"]*+)\"|'([^']*+)')])?(?:/|$)");

  /** A name may be wrapped in the document, and XML 1.1 lets it hold control characters. */
  private static final Pattern LINE_BREAKS = Pattern.compile("[\\p{Cc} ]++");

  /** The elements that a list is made of, each with the attribute that identifies it. */
  enum Kind {
    DOCUMENT("resource-lists", ""),
    LIST("list", "name"),
    ENTRY("entry", "uri"),
    ENTRY_REF("entry-ref", "ref"),
    EXTERNAL("external", "anchor");

    private final String element;
    private final String attribute;

    Kind(String element, String attribute) {
      this.element = element;
      this.attribute = attribute;
    }
  }

  /** An element. Nodes are equal only to themselves, which is how loops are noticed. */
  static final class Node {
    final Kind kind;
    final String value;
    final @Nullable String displayName;
    final List<Node> children;

    /** The children by "name", and by "name@attribute=value". */
    private final Map<String, List<Node>> index;

    private Node(Kind kind, String value, String name, List<Node> children) {
      this.kind = kind;
      this.value = value;
      String line = LINE_BREAKS.matcher(name).replaceAll(" ").strip();
      this.displayName = line.isEmpty() ? null : line;
      this.children = children;
      index = children.isEmpty() ? Map.of() : new HashMap<>();
      for (Node child : children) {
        index.computeIfAbsent(child.kind.element, unused -> new ArrayList<>()).add(child);
        index.computeIfAbsent(child.key(), unused -> new ArrayList<>(1)).add(child);
      }
    }

    static Node of(Kind kind, Element element) throws InvalidDocumentException {
      List<Element> names = element.children(NAMESPACE, "display-name");
      return new Node(
          kind,
          element.exactAttribute(kind.attribute, ""),
          names.isEmpty() ? "" : names.get(0).text(),
          kind == Kind.LIST || kind == Kind.DOCUMENT ? members(element) : List.of());
    }

    static Node external(String anchor) {
      return new Node(Kind.EXTERNAL, anchor, "", List.of());
    }

    private String key() {
      return kind.element + "@" + kind.attribute + "=" + value;
    }

    /** The one child that a step selects. */
    private @Nullable Node child(Matcher step) {
      String tested = step.group(4) != null ? step.group(4) : step.group(5);
      String key =
          tested == null ? step.group(1) : step.group(1) + "@" + step.group(3) + "=" + text(tested);
      if (step.group(2) == null) {
        List<Node> found = index.getOrDefault(key, List.of());
        return found.size() == 1 ? found.get(0) : null;
      }
      List<Node> named = index.getOrDefault(step.group(1), List.of());
      int position = Integer.parseInt(step.group(2));
      Node found = position >= 1 && position <= named.size() ? named.get(position - 1) : null;
      return found != null && (tested == null || found.key().equals(key)) ? found : null;
    }
  }

  private final Node aboveRoot;

  private ResourceListsDocument(Node root) {
    aboveRoot = new Node(Kind.DOCUMENT, "", "", List.of(root));
  }

  static ResourceListsDocument read(SafeXml xml, byte[] document) throws InvalidDocumentException {
    Element root = xml.read(document);
    if (!root.is(NAMESPACE, Kind.DOCUMENT.element)) {
      throw new InvalidDocumentException("the root element must be resource-lists in " + NAMESPACE);
    }
    return new ResourceListsDocument(Node.of(Kind.DOCUMENT, root));
  }

  /** The {@code resource-lists} element, or its list if that is all that it holds. */
  Node whole() {
    Node root = aboveRoot.children.get(0);
    boolean single = root.children.size() == 1 && root.children.get(0).kind == Kind.LIST;
    return single ? root.children.get(0) : root;
  }

  /** The one node that a decoded selector names. Wildcards and other attributes select nothing. */
  Optional<Node> select(String selector) {
    Matcher step = STEP.matcher(selector);
    Node node = aboveRoot;
    for (int at = 0; at < selector.length(); at = step.end()) {
      node = step.region(at, selector.length()).lookingAt() ? node.child(step) : null;
      if (node == null) {
        return Optional.empty();
      }
    }
    return Optional.of(node);
  }

  /** A selector quotes a value as XML does. */
  private static String text(String attributeValue) {
    return attributeValue
        .replace("&quot;", "\"")
        .replace("&apos;", "'")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
  }

  private static List<Node> members(Element list) throws InvalidDocumentException {
    List<Node> members = new ArrayList<>();
    for (Element child : list.children()) {
      for (Kind kind : List.of(Kind.LIST, Kind.ENTRY, Kind.ENTRY_REF, Kind.EXTERNAL)) {
        if (child.is(NAMESPACE, kind.element)) {
          members.add(Node.of(kind, child));
        } else if (child.is("", kind.element)) {
          // A faulty node PUT leaves these. Skipping one could unblock somebody.
          throw new InvalidDocumentException("a list holds an element without a namespace");
        }
      }
    }
    return members;
  }
}
