package org.locsip.xdms.document;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.XmlText;

/**
 * Selects an element, one of its attributes, or its namespace bindings (RFC 4825 6.3).
 *
 * @param steps lead to the element; never empty
 * @param attribute null unless an attribute is selected
 * @param query the decoded query that bound the prefixes
 */
public record NodeSelector(List<Step> steps, Kind kind, @Nullable QName attribute, String query) {

  public enum Kind {
    ELEMENT("application/xcap-el+xml"),
    ATTRIBUTE("application/xcap-att+xml"),
    NAMESPACES("application/xcap-ns+xml");

    private final String mediaType;

    Kind(String mediaType) {
      this.mediaType = mediaType;
    }

    public String mediaType() {
      return mediaType;
    }
  }

  /** The body of the answer to a GET (8.3), if exactly one node is selected. */
  public Optional<String> get(XmlDocument document) {
    Optional<SourceElement> selected = element(document);
    if (attribute != null) {
      return selected
          .flatMap(element -> document.attribute(element, attribute))
          .map(span -> document.text().substring(span.valueStart(), span.end()));
    }
    return selected.map(kind == Kind.ELEMENT ? document::source : NodeSelector::bindings);
  }

  /** The element that the last step selects. */
  Optional<SourceElement> element(XmlDocument document) {
    List<SourceElement> path = path(document);
    return path.size() == steps.size() ? Optional.of(path.get(path.size() - 1)) : Optional.empty();
  }

  /** The element of each step, as far as the steps select one. */
  List<SourceElement> path(XmlDocument document) {
    List<SourceElement> path = new ArrayList<>();
    List<SourceElement> candidates = List.of(document.root());
    for (Step step : steps) {
      SourceElement selected = step.select(candidates);
      if (selected == null) {
        break;
      }
      path.add(selected);
      candidates = selected.children();
    }
    return path;
  }

  /** The URI of what the first steps select. With none, that is the document. */
  String uriOfFirst(int count, String documentUri) {
    if (count == 0) {
      return documentUri;
    }
    return steps.subList(0, count).stream()
        .map(step -> PercentEncoding.encode(step.source()))
        .collect(
            Collectors.joining(
                "/",
                documentUri + "/~~/",
                query.isEmpty() ? "" : "?" + PercentEncoding.encode(query)));
  }

  /** Section 10: an empty element of the same name, which declares all that is in scope. */
  private static String bindings(SourceElement element) {
    StringBuilder tag = new StringBuilder("<").append(Dom.qualifiedName(element.name()));
    element.bindings().forEach((prefix, uri) -> tag.append(XmlText.xmlns(prefix, uri)));
    return tag.append("/>").toString();
  }
}
