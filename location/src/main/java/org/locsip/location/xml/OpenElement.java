package org.locsip.location.xml;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * An element that a JAXB class leaves unbound, and receives as a DOM under the name {@link #NAME}
 * in {@link #NAMESPACE}.
 *
 * <p>It replaces {@code XmlAnyElement}, which looks up a transformer for each element and copies
 * every namespace in scope into it, so that a body of 256 KiB can exhaust the heap.
 */
public final class OpenElement {
  public static final String NAMESPACE = "urn:locsip:binding";
  public static final String NAME = "open";

  @Nullable Element element;

  /** With its ancestors' prefixes in scope. */
  public Element element() {
    return Objects.requireNonNull(element);
  }

  public static List<Element> elements(List<OpenElement> open) {
    return open.stream().map(OpenElement::element).toList();
  }
}
