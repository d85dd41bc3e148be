package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamReader;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlBinding;

/** Reads filter documents in the dialects of RFC 6447, its draft 06 and LOCSIP 10. Thread-safe. */
public final class FilterReader {

  /** The specifications' own examples use these without binding them. */
  static final Map<String, String> USUAL_PREFIXES =
      Map.of(
          "ca", Namespaces.CIVIC,
          "cl", Namespaces.OLD_CIVIC,
          "dyn", Namespaces.DYNAMIC,
          "gml", Namespaces.GML,
          "gs", Namespaces.SHAPES);

  private static final XmlBinding<FilterSetXml> BINDING =
      new XmlBinding<>(FilterSetXml.class, FilterSetXml::isOpen);

  private final SafeXml xml;
  private final Users users;
  private final FilterLimits limits;

  /**
   * Makes a reader with the operator's limits.
   *
   * @param maxVertices of one polygon
   * @param maxTriggers of all the filters of a subscription
   */
  public FilterReader(SafeXml xml, Users users, int maxVertices, int maxTriggers) {
    this.xml = xml;
    this.users = users;
    this.limits = new FilterLimits(maxVertices, maxTriggers);
  }

  /**
   * Reads a document. Its root element determines the dialect.
   *
   * @throws InvalidDocumentException naming the element or limit that cannot be honoured
   */
  public FilterDocument read(byte[] body) throws InvalidDocumentException {
    XMLStreamReader reader = xml.open(body, USUAL_PREFIXES);
    QName name = reader.getName();
    FilterSetXml root = BINDING.read(reader);
    CrossingReader crossings = new CrossingReader(new Regions(xml, limits, Map.of()));
    boolean locsip = LocsipDialect.isRoot(name);
    if (!locsip && !RfcDialect.isRoot(name)) {
      throw new InvalidDocumentException(
          "the root must be filter-set of RFC 4661 or location-filter of LOCSIP, not "
              + excerpt(name.toString()));
    }
    ConditionReader conditions = new ConditionReader(users, crossings);
    List<FilterUpdate<Content>> changes =
        locsip
            ? new LocsipDialect(limits, conditions).read(root)
            : new RfcDialect(users, limits, conditions).read(root);
    return new FilterDocument(changes, crossings.urls(), xml, limits);
  }
}
