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
  private final Documents documents;
  private final String subject;
  private final Consumer<LocationEvent> listener;
  private final TargetStates roster;

  /** Null unless we hold the whole state that it stands for. */
  private @Nullable String entityTag;

  private long version = -1;
  private boolean incomplete;
  private boolean asked;
  private boolean wantsRefresh;

  NotifyReader(Documents documents, String subject, Consumer<LocationEvent> listener) {
    this.documents = documents;
    this.subject = subject;
    this.listener = listener;
    roster = new TargetStates(listener);
  }

  Map<String, Fix> locations() {
    return roster.locations();
  }

  /** For a new dialog, which brings the full state anyway. */
  void startAnew() {
    entityTag = null;
    version = -1;
    wantsRefresh = false;
  }

  /** The next full state is to be told, news or not. */
  void ask() {
    asked = true;
    wantsRefresh = true;
  }

  /** A NOTIFY was not taken, and may never come again. */
  void doubt() {
    wantsRefresh = true;
  }

  /** Whether the full state is needed, and no request for it has left yet. */
  boolean wantsRefresh() {
    return wantsRefresh;
  }

  /** The Suppress-If-Match for a refresh that is leaving now. */
  @Nullable String condition() {
    wantsRefresh = false;
    return asked || incomplete ? null : entityTag;
  }

  void take(SIPRequest notify, boolean pending) {
    byte[] content = notify.getRawContent();
    if (content == null || content.length == 0) {
      if (pending) {
        roster.learn(subject, new Pending(subject), false);
      }
      return;
    }
    Part body = new Part(Headers.first(notify, "Content-Type").orElse(""), content);
    String why = Headers.first(notify, "Locsip-Reason").orElse("");
    entityTag = null;
    try {
      NotifyBody said = NotifyBody.read(body, subject, why, documents);
      if (said.version() < 0 && pending) {
        roster.learn(subject, new Pending(subject), false);
      } else if (merge(said, why.isEmpty() || why.contains("subscribe"))) {
        entityTag = Headers.first(notify, "SIP-ETag").orElse(null);
      }
    } catch (InvalidDocumentException e) {
      listener.accept(new Unreadable(subject, String.valueOf(e.getMessage())));
    }
  }

  private boolean merge(NotifyBody said, boolean answersRefresh) {
    if (said.full()) {
      incomplete = false;
    } else if (said.version() != version + 1 || version < 0) {
      incomplete = true;
      wantsRefresh = true;
      if (said.version() <= version) {
        return false;
      }
    }
    version = said.version();
    boolean tellAll = asked && said.full() && (answersRefresh || version >= 0);
    asked &= !tellAll;
    said.states().forEach((target, state) -> roster.learn(target, state, tellAll));
    if (said.full()) {
      roster.keepOnly(said.states().keySet());
    }
    return true;
  }
}
