package org.locsip.xdms.document;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** An element that knows where it stands in its document's text. It does not change once read. */
public final class SourceElement {
  private final @Nullable SourceElement parent;
  private final QName name;
  private final Map<QName, String> attributes;
  private final Map<String, String> declarations;
  private final int start;
  private List<SourceElement> children = List.of();
  private String text = "";
  private int end;

  SourceElement(
      @Nullable SourceElement parent,
      QName name,
      Map<QName, String> attributes,
      Map<String, String> declarations,
      int start) {
    this.parent = parent;
    this.name = name;
    this.attributes = attributes;
    this.declarations = declarations;
    this.start = start;
  }

  void add(SourceElement child) {
    if (children.isEmpty()) {
      children = new ArrayList<>(2);
    }
    children.add(child);
  }

  void finish(String ownText, int endOffset) {
    children = List.copyOf(children);
    text = ownText;
    end = endOffset;
  }

  public QName name() {
    return name;
  }

  /** Namespace declarations are not attributes (RFC 4825 6.3). */
  public Map<QName, String> attributes() {
    return attributes;
  }

  public Optional<String> attribute(String unqualifiedName) {
    return Optional.ofNullable(attributes.get(new QName(unqualifiedName)));
  }

  public List<SourceElement> children() {
    return children;
  }

  public List<SourceElement> children(QName childName) {
    return children.stream().filter(child -> child.name.equals(childName)).toList();
  }

  /** The text directly inside, without the white space around it. */
  public String text() {
    return text;
  }

  @Nullable SourceElement parent() {
    return parent;
  }

  /** The offset of the opening angle bracket. */
  int start() {
    return start;
  }

  /** The offset after the last closing angle bracket. */
  int end() {
    return end;
  }

  /** The namespaces that this element's own tag declares, by prefix; the default's is empty. */
  Map<String, String> declarations() {
    return declarations;
  }

  /** The namespaces in scope, by prefix. */
  Map<String, String> bindings() {
    Map<String, String> bindings = parent == null ? new LinkedHashMap<>() : parent.bindings();
    bindings.putAll(declarations);
    bindings.remove("", "");
    return bindings;
  }

  /** This element or the descendant whose start tag is at an offset. */
  Optional<SourceElement> startingAt(int offset) {
    if (offset == start) {
      return Optional.of(this);
    }
    return children.stream()
        .filter(child -> child.start <= offset && offset < child.end)
        .findFirst()
        .flatMap(child -> child.startingAt(offset));
  }
}
