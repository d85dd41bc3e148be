package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;

import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Crossing.Direction;
import org.locsip.filters.FilterDocument.UnresolvedCondition;
import org.locsip.filters.Regions.Label;
import org.locsip.location.geodesy.Region;
import org.locsip.location.pidf.GmlReader;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.w3c.dom.Element;

/** Reads the conditions of one document that hold a region, inline, by URL or in a collection. */
final class CrossingReader {

  /** The local names of the conditions that hold a region. */
  static final Set<String> ELEMENTS = Set.of("enterOrExit", "enter", "exit");

  private final Regions inline;
  private final Set<URI> urls = new HashSet<>();
  private final Set<String> collections = new HashSet<>();

  CrossingReader(Regions inline) {
    this.inline = inline;
  }

  /** The URLs met so far. */
  Set<URI> urls() {
    return urls;
  }

  /** The names of the collections met so far. */
  Set<String> collections() {
    return collections;
  }

  UnresolvedCondition readCollection(Element condition) throws InvalidDocumentException {
    String name = FilterElements.attribute(condition, "name");
    if (name == null || !FilterElements.text(condition).isEmpty()) {
      throw invalid(condition, "must have the attribute name, and no content");
    } else if (!CollectionId.isName(name)) {
      throw new InvalidDocumentException(CollectionId.NAME_RULE);
    }
    Label label = Label.of(XmlNode.Element.of(condition));
    Duration dwell = Objects.requireNonNullElse(label.dwell(), Duration.ZERO);
    collections.add(name);
    return regions ->
        new CollectionCrossing(regions.collection(name), dwell, label.late(), label.passing());
  }

  UnresolvedCondition read(Element condition, Direction direction, boolean ignoresCoarseFixes)
      throws InvalidDocumentException {
    Label label = Label.of(XmlNode.Element.of(condition));
    String reference = reference(condition);
    if (reference == null) {
      Crossing crossing =
          crossing(inline.prepare(GmlReader.read(condition)), direction, label, ignoresCoarseFixes);
      return regions -> crossing;
    }
    URI url = url(condition, reference);
    urls.add(url);
    return regions -> {
      Regions.Fetched fetched = regions.at(url);
      return crossing(
          fetched.region(), direction, label.around(fetched.label()), ignoresCoarseFixes);
    };
  }

  /** Refuses a region's attributes on another condition, where they would silently do nothing. */
  static void refuseRegionAttributes(String name, Element condition)
      throws InvalidDocumentException {
    for (String attribute : List.of("dwell", "late", "passing")) {
      if (!ELEMENTS.contains(name) && FilterElements.attribute(condition, attribute) != null) {
        throw invalid(condition, "cannot have a " + attribute + ", which is for regions");
      }
    }
  }

  private static Crossing crossing(
      Region region, Direction direction, Label label, boolean ignoresCoarseFixes) {
    Duration dwell = Objects.requireNonNullElse(label.dwell(), Duration.ZERO);
    return new Crossing(
        region, direction, dwell, label.name(), ignoresCoarseFixes, label.late(), label.passing());
  }

  /**
   * LOCSIP 10.1 gives no syntax for a URL. We accept GML's {@code xlink:href}, a {@code uri}
   * attribute or child, and plain text.
   */
  static @Nullable String reference(Element element) throws InvalidDocumentException {
    List<Element> children = Dom.children(element);
    String href = FilterElements.attribute(element, "href");
    href = href == null ? FilterElements.attribute(element, "uri") : href;
    if (href != null && !children.isEmpty()) {
      throw invalid(element, "must have a shape or a URL, not both");
    }
    if (children.size() == 1 && children.get(0).getLocalName().matches("extentOf|uri")) {
      return reference(children.get(0));
    }
    return href == null && children.isEmpty() ? FilterElements.text(element) : href;
  }

  static URI url(Element condition, String reference) throws InvalidDocumentException {
    String fault = "must have a shape, or an absolute http or https URL";
    try {
      URI url = new URI(reference);
      if (url.getHost() == null || !String.valueOf(url.getScheme()).matches("(?i)https?")) {
        throw invalid(condition, fault);
      }
      return url;
    } catch (URISyntaxException e) {
      // The cause quotes the text, which may be coordinates, so it is left out.
      throw invalid(condition, fault);
    }
  }
}
