package org.locsip.enablers.gpm;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.locsip.enablers.http.MessageXml;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Writes the request (LOCSIP 5.9.2). LOCSIP defines only {@code consumerID} and {@code
 * targetAttributeName}. The rest is our own, so the namespace is too.
 */
final class InputTemplate {
  private static final MessageXml GPM = new MessageXml("urn:locsip:gpm:1");

  private InputTemplate() {}

  /** A watcher's SIP and tel URIs go together, since a rule may name either. */
  static Element of(UserId target, Set<UserId> consumer) {
    List<Element> parts = new ArrayList<>();
    parts.add(GPM.text("permissionsTargetID", target.uri()));
    consumer.stream()
        .map(UserId::uri)
        .sorted()
        .forEach(id -> parts.add(GPM.text("consumerID", id)));
    parts.add(GPM.of("requestedAttributes", GPM.text("targetAttributeName", "oma_location")));
    return GPM.of("inputTemplate", parts);
  }
}
