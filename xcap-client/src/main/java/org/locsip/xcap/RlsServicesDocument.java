package org.locsip.xcap;

import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlBinding;
import org.locsip.xcap.ResourceListsDocument.ListXml;
import org.locsip.xcap.ResourceListsDocument.Node;

/** An rls-services document (RFC 4826 4.1), with its services by {@link ServiceKey}. */
record RlsServicesDocument(Map<String, Definition> byKey) {

  static final RlsServicesDocument NONE = new RlsServicesDocument(Map.of());

  /** Only the document of this name defines services (RFC 4826 4.4.8). */
  static final String INDEX = "index";

  private static final String NAMESPACE = "urn:ietf:params:xml:ns:rls-services";
  private static final XmlBinding<ServicesXml> BINDING = new XmlBinding<>(ServicesXml.class);

  /**
   * One service.
   *
   * @param list the list itself, or an external that stands for its {@code resource-list}
   * @param presence whether it takes subscriptions to the presence package
   */
  record Definition(Node list, boolean presence) {}

  static RlsServicesDocument read(SafeXml xml, Users users, byte[] document)
      throws InvalidDocumentException {
    XMLStreamReader reader = xml.open(document);
    if (!reader.getName().equals(new QName(NAMESPACE, "rls-services"))) {
      throw new InvalidDocumentException("the root element must be rls-services in " + NAMESPACE);
    }
    Map<String, Definition> byKey = new HashMap<>();
    for (ServiceXml service : BINDING.read(reader).services) {
      byKey.putIfAbsent(ServiceKey.of(service.uri, users), definition(service));
    }
    return new RlsServicesDocument(byKey);
  }

  private static Definition definition(ServiceXml service) throws InvalidDocumentException {
    return new Definition(
        service.list == null
            ? Node.external(Objects.requireNonNullElse(service.resourceList, ""))
            : Node.list(service.list),
        service.packages == null
            || service.packages.names.stream().map(String::strip).anyMatch("presence"::equals));
  }

  static final class ServicesXml {
    @XmlElement(name = "service", namespace = NAMESPACE)
    List<ServiceXml> services = new ArrayList<>();
  }

  static final class ServiceXml {
    @XmlAttribute String uri = "";

    @XmlElement(name = "resource-list", namespace = NAMESPACE)
    @Nullable String resourceList;

    @XmlElement(namespace = NAMESPACE)
    @Nullable ListXml list;

    @XmlElement(namespace = NAMESPACE)
    @Nullable PackagesXml packages;
  }

  static final class PackagesXml {
    @XmlElement(name = "package", namespace = NAMESPACE)
    List<String> names = new ArrayList<>();
  }
}
