package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Pending;
import org.locsip.client.LocationEvent.Unreadable;
import org.locsip.location.Fix;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Reads a subscription's NOTIFYs, and knows whether what it has is complete: the entity tag of RFC
 * 5839, and a list's version (RFC 4662 5.6). Guarded by its subscriber's lock.
 */
final class NotifyReader {
  private final LocationDocumentReader documents;
  private final String subject;
  private final Consumer<LocationEvent> listener;
  private final TargetStates states;

  /** Null unless we hold the whole state that it stands for. */
  private @Nullable String entityTag;

  private long version = -1;
  private boolean incomplete;
  private boolean fullStateRequested;
  private boolean wantsRefresh;

  NotifyReader(LocationDocumentReader documents, String subject, Consumer<LocationEvent> listener) {
    this.documents = documents;
    this.subject = subject;
    this.listener = listener;
    states = new TargetStates(listener);
  }

  Map<String, Fix> locations() {
    return states.locations();
  }

  /** For a new dialog, which brings the full state anyway. */
  void reset() {
    entityTag = null;
    version = -1;
    wantsRefresh = false;
  }

  /** The next full state is to be delivered, changed or not. */
  void requestFullState() {
    fullStateRequested = true;
    wantsRefresh = true;
  }

  /** Whether the full state is needed, and no request for it has left yet. */
  boolean wantsRefresh() {
    return wantsRefresh;
  }

  /** The Suppress-If-Match for a refresh that is leaving now. */
  @Nullable String condition() {
    wantsRefresh = false;
    return fullStateRequested || incomplete ? null : entityTag;
  }

  void process(SIPRequest notify, boolean pending) {
    byte[] content = notify.getRawContent();
    if (content == null || content.length == 0) {
      if (pending) {
        states.update(subject, new Pending(subject), false);
      }
      return;
    }
    MimePart body = new MimePart(HeaderValues.first(notify, "Content-Type").orElse(""), content);
    String why = HeaderValues.first(notify, "Locsip-Reason").orElse("");
    entityTag = null;
    try {
      NotifyBody parsed = NotifyBody.read(body, subject, why, documents);
      if (parsed.version() < 0 && pending) {
        states.update(subject, new Pending(subject), false);
      } else if (merge(parsed, why.isEmpty() || why.contains("subscribe"))) {
        entityTag = HeaderValues.first(notify, "SIP-ETag").orElse(null);
      }
    } catch (InvalidDocumentException e) {
      listener.accept(new Unreadable(subject, String.valueOf(e.getMessage())));
    }
  }

  private boolean merge(NotifyBody parsed, boolean answersRefresh) {
    if (parsed.full()) {
      incomplete = false;
    } else if (parsed.version() != version + 1 || version < 0) {
      incomplete = true;
      wantsRefresh = true;
      if (parsed.version() <= version) {
        return false;
      }
    }
    version = parsed.version();
    boolean deliverAll = fullStateRequested && parsed.full() && (answersRefresh || version >= 0);
    fullStateRequested &= !deliverAll;
    parsed.states().forEach((target, state) -> states.update(target, state, deliverAll));
    if (parsed.full()) {
      states.keepOnly(parsed.states().keySet());
    }
    return true;
  }
}
