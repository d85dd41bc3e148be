package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.Users;
import org.locsip.xcap.ServiceKey;
import org.locsip.xdms.document.DocumentReader;
import org.locsip.xdms.document.NodeSelector;
import org.locsip.xdms.document.SourceElement;
import org.locsip.xdms.document.Step;
import org.locsip.xdms.document.XmlDocument;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.Version;
import org.locsip.xdms.usage.Usage;

/** The union of the services in all users' index documents (RFC 4826 4.4.8). */
record GlobalIndex(DocumentStore store, Users users, int maxBytes) {
  private static final String NAME = "index";

  /** No service is shorter, so the size limit also limits how many documents are listed. */
  private static final int SHORTEST_SERVICE = "<service uri=''><list/></service>".length();

  /**
   * As much of the index as a selector needs. One that picks a service by its URI, as an RLS does,
   * costs the same however many users there are.
   */
  Version read(@Nullable NodeSelector selector) throws XcapRefusal {
    // The tag is read first: an old tag on new content costs a fetch, the reverse hides a change.
    String etag = store.globalIndexTag(Usage.RLS_SERVICES.auid());
    Optional<String> wanted = Optional.ofNullable(selector).flatMap(GlobalIndex::serviceUri);
    List<DocumentId> sources =
        wanted.isPresent()
            ? store.documentOfService(ServiceKey.of(wanted.get(), users)).stream()
                .filter(id -> id.name().equals(NAME))
                .toList()
            : store.documentsWithServices(NAME, maxBytes / SHORTEST_SERVICE + 1);
    StringBuilder xml = GeneratedDocuments.open("rls-services", Usage.RLS_SERVICES);
    for (DocumentId source : sources) {
      Optional<Version> version = store.read(source);
      if (version.isPresent()) {
        append(DocumentReader.readOwn(version.get().content()), wanted, xml);
      }
    }
    return new Version(etag, xml.append("</rls-services>\n").toString().getBytes(UTF_8));
  }

  private void append(XmlDocument document, Optional<String> wanted, StringBuilder xml)
      throws XcapRefusal {
    for (SourceElement service : document.root().children()) {
      if (wanted.isEmpty() || wanted.equals(service.attribute("uri"))) {
        xml.append(document.standalone(service)).append('\n');
      }
      if (wanted.isEmpty() && xml.length() > maxBytes) {
        throw new XcapRefusal(
            413, "the index is over the limit of " + maxBytes + " bytes; select a service by uri");
      }
    }
  }

  private static Optional<String> serviceUri(NodeSelector selector) {
    return selector.steps().stream()
        .skip(1)
        .findFirst()
        .filter(step -> step.position().isEmpty())
        .map(Step::test)
        .filter(test -> test.name().equals(new QName("uri")))
        .map(Step.AttributeTest::value);
  }
}
