package org.locsip.xcap;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.xcap.ResourceListsDocument.Kind;
import org.locsip.xcap.ResourceListsDocument.Node;

/** An rls-services document (RFC 4826 4.1), with its services by {@link ServiceKey}. */
record RlsServicesDocument(Map<String, Definition> byKey) {

  static final RlsServicesDocument NONE = new RlsServicesDocument(Map.of());

  /** Only the document of this name defines services (RFC 4826 4.4.8). */
  static final String INDEX = "index";

  private static final String NAMESPACE = "urn:ietf:params:xml:ns:rls-services";

  /**
   * One service.
   *
   * @param list the list itself, or an external that stands for its {@code resource-list}
   * @param presence whether it takes subscriptions to the presence package
   */
  record Definition(Node list, boolean presence) {}

  static RlsServicesDocument read(SafeXml xml, Users users, byte[] document)
      throws InvalidDocumentException {
    Element root = xml.read(document);
    if (!root.is(NAMESPACE, "rls-services")) {
      throw new InvalidDocumentException("the root element must be rls-services in " + NAMESPACE);
    }
    Map<String, Definition> byKey = new HashMap<>();
    for (Element service : root.children(NAMESPACE, "service")) {
      String uri = service.exactAttribute("uri", "");
      byKey.putIfAbsent(ServiceKey.of(uri, users), definition(service));
    }
    return new RlsServicesDocument(byKey);
  }

  private static Definition definition(Element service) throws InvalidDocumentException {
    List<Element> lists = service.children(NAMESPACE, "list");
    List<Element> urls = service.children(NAMESPACE, "resource-list");
    List<Element> packages = service.children(NAMESPACE, "packages");
    return new Definition(
        lists.isEmpty()
            ? Node.external(urls.isEmpty() ? "" : urls.get(0).text())
            : Node.of(Kind.LIST, lists.get(0)),
        packages.isEmpty()
            || packages.get(0).children(NAMESPACE, "package").stream()
                .anyMatch(name -> name.text().equals("presence")));
  }
}
