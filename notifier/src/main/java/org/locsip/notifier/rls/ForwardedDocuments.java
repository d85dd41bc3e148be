package org.locsip.notifier.rls;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Forwarding;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.SubscribeRequest;

/** A watcher's filter, QoS and B-TID as text, to pass on to other servers (LOCSIP 5.3, 6.2.4). */
public record ForwardedDocuments(Forwarding filters, @Nullable Part qos, @Nullable Part keyId) {
  static final ForwardedDocuments NONE = new ForwardedDocuments(Forwarding.NONE, null, null);

  ForwardedDocuments after(SubscribeRequest asked, SafeXml xml) throws InvalidDocumentException {
    Part filter = asked.sources().filter();
    return new ForwardedDocuments(
        filter == null ? filters : filters.updatedBy(filter.content(), asked.regions(), xml),
        asked.sources().qos() == null ? qos : asked.sources().qos(),
        asked.sources().keyId() == null ? keyId : asked.sources().keyId());
  }

  List<Part> forMember(UserId member, UserId list) {
    List<Part> parts = new ArrayList<>();
    Forwarding.Document filter = filters.documentFor(member, list);
    if (filter != null) {
      parts.add(new Part(filter.contentType(), null, filter.content()));
    }
    if (qos != null) {
      parts.add(qos);
    }
    if (keyId != null) {
      parts.add(keyId);
    }
    return parts;
  }

  ForwardedDocuments withoutKeyId() {
    return new ForwardedDocuments(filters, qos, null);
  }
}
