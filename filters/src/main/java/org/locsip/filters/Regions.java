package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.geodesy.Region;
import org.locsip.location.pidf.GmlReader;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/** Prepares the regions of one document, and stops as soon as they are over a limit. */
final class Regions {

  /** What a watcher may say about a region, on its shape or on any element around that. */
  record Label(@Nullable String name, @Nullable Duration dwell, boolean late, boolean passing) {

    private static final Set<String> SHAPES = Set.of("Circle", "Ellipse", "ArcBand", "Polygon");

    /** The innermost id, the outermost dwell and any flag, from an element down to its shape. */
    static Label of(Element element) throws InvalidDocumentException {
      Label own =
          new Label(
              token(element.attribute("id")),
              seconds(element.attribute("dwell")),
              FilterElements.flag("late", element.attribute("late")),
              FilterElements.flag("passing", element.attribute("passing")));
      List<Element> children = element.children();
      return children.size() == 1 && !SHAPES.contains(element.name())
          ? own.around(of(children.get(0)))
          : own;
    }

    Label around(Label inner) {
      return new Label(
          inner.name == null ? name : inner.name,
          dwell == null ? inner.dwell : dwell,
          late || inner.late,
          passing || inner.passing);
    }

    private static @Nullable String token(@Nullable String id) throws InvalidDocumentException {
      if (id != null && id.length() > FenceNames.MAX_LENGTH) {
        throw new InvalidDocumentException(
            "the id of a region is over the limit of " + FenceNames.MAX_LENGTH + " characters");
      }
      return id == null ? null : FenceNames.toToken(id).intern();
    }

    private static @Nullable Duration seconds(@Nullable String dwell)
        throws InvalidDocumentException {
      if (dwell != null && !dwell.matches("\\+?[0-9]{1,9}")) {
        throw new InvalidDocumentException("dwell must be whole seconds, of at most nine digits");
      }
      return dwell == null ? null : Duration.ofSeconds(Long.parseLong(dwell));
    }
  }

  /** A region that was given by URL. */
  record Fetched(Region region, Label label) {}

  private final SafeXml xml;
  private final FilterLimits limits;
  private final Map<URI, byte[]> documents;
  private final Set<CollectionId> collections;
  private final Map<URI, Fetched> prepared = new HashMap<>();
  private int outlinePoints;

  Regions(
      SafeXml xml, FilterLimits limits, Map<URI, byte[]> documents, Set<CollectionId> collections) {
    this.collections = collections;
    this.xml = xml;
    this.limits = limits;
    this.documents = documents;
  }

  Region prepare(Shape shape) throws InvalidDocumentException {
    if (shape instanceof Shape.Polygon polygon) {
      limits.checkVertices(polygon.vertexCount());
    }
    Region region = Region.of(shape);
    outlinePoints += region.outlinePoints();
    limits.checkOutlinePoints(outlinePoints);
    return region;
  }

  CollectionId collection(String name) throws InvalidDocumentException {
    return collections.stream()
        .filter(id -> id.name().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                new InvalidDocumentException(
                    "the watcher has no fence collection named " + excerpt(name)));
  }

  Fetched at(URI url) throws InvalidDocumentException {
    Fetched region = prepared.get(url);
    if (region == null) {
      try {
        region = read(documents.get(url));
      } catch (InvalidDocumentException e) {
        // Never a MalformedXmlException: the SUBSCRIBE's own body was well-formed.
        throw new InvalidDocumentException(
            "the region at " + excerpt(url.toString()) + ": " + e.getMessage(), e);
      }
      prepared.put(url, region);
    }
    return region;
  }

  private Fetched read(byte @Nullable [] document) throws InvalidDocumentException {
    if (document == null) {
      throw new InvalidDocumentException("it was not fetched");
    }
    Label label = Label.of(SafeXml.read(xml.open(document, FilterReader.USUAL_PREFIXES)));
    Shape shape = GmlReader.read(xml.open(document, FilterReader.USUAL_PREFIXES));
    return new Fetched(prepare(shape), label);
  }
}
