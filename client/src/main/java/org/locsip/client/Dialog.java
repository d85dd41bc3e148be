package org.locsip.client;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.sip.address.SipURI;
import org.jspecify.annotations.Nullable;

/**
 * One SIP dialog of a subscription (RFC 3261 12, RFC 6665 4.4). It is known by its Call-ID and tags
 * alone, so any node of a cluster may send in it. Guarded by its subscription's lock.
 */
final class Dialog {

  /** Where a NOTIFY stands among those before it. */
  enum Order {
    FOREIGN,
    NEXT,
    REPEATED,
    EARLIER
  }

  private final Agent agent;
  private final Query query;
  private final RequestSeries call;
  private final String uri;
  private final @Nullable Part keyId;
  private String remoteTarget;
  private @Nullable String remoteTag;
  private List<String> routes = List.of();
  private long remoteSequence = -1;
  private boolean byFirstHop;
  private boolean boundToSource;

  Dialog(Agent agent, Query query, @Nullable Part keyId) {
    this.agent = agent;
    this.query = query;
    this.keyId = keyId;
    call = new RequestSeries(agent, "SUBSCRIBE", query.watcherOr(agent.identity()));
    uri = query.uri(agent.identity());
    remoteTarget = uri;
  }

  String id() {
    return call.id();
  }

  boolean isEstablished() {
    return remoteTag != null;
  }

  boolean isNotified() {
    return remoteSequence >= 0;
  }

  /**
   * Whether NOTIFYs are addressed to the source of our last request, and not to our Contact. A
   * server does that for a client that has logged in.
   */
  boolean isBoundToSource() {
    return boundToSource;
  }

  Duration asked(Duration expires) {
    return call.expires(expires);
  }

  CompletableFuture<Answer> start(Duration expires) {
    List<String> headers = headers(true);
    return call.send(
        new RequestSeries.Draft(
            uri, "<" + uri + ">", agent.routes(), expires, headers, query.body(keyId)));
  }

  /** With an entity tag it is conditional (RFC 5839). */
  CompletableFuture<Answer> refresh(Duration expires, @Nullable String entityTag) {
    List<String> headers = headers(false);
    if (entityTag != null) {
      headers.add("Suppress-If-Match: " + entityTag);
    }
    String to = "<" + uri + ">;tag=" + remoteTag;
    // The Contact may be another node of a cluster, which does not know our password.
    List<String> way =
        routes.isEmpty() && (byFirstHop || call.answersServerChallenge())
            ? agent.firstHop()
            : routes;
    return call.send(new RequestSeries.Draft(remoteTarget, to, way, expires, headers, null));
  }

  void answered(Answer answer) {
    SIPMessage response = answer.message();
    if (response == null || !answer.isOk()) {
      // The node that gave the Contact may be gone or cut off, while the one that we know is not.
      byFirstHop = !byFirstHop;
    } else {
      if (remoteTag == null) {
        remoteTag = response.getToTag();
        routes = Headers.all(response, "Record-Route");
        Collections.reverse(routes);
      }
      if (remoteTag != null && remoteTag.equals(response.getToTag())) {
        retarget(response);
      }
    }
  }

  /** A gap in the CSeq numbers means nothing: a server that restarts skips many. */
  Order place(SIPRequest notify) {
    boolean ours =
        call.tag().equals(notify.getToTag())
            && notify.getFromTag() != null
            && (remoteTag == null || remoteTag.equals(notify.getFromTag()));
    if (!ours) {
      return Order.FOREIGN;
    }
    long sequence = notify.getCSeq().getSeqNumber();
    if (sequence <= remoteSequence) {
      return sequence == remoteSequence ? Order.REPEATED : Order.EARLIER;
    }
    if (remoteTag == null) {
      remoteTag = notify.getFromTag();
      routes = Headers.all(notify, "Record-Route");
    }
    remoteSequence = sequence;
    boundToSource =
        notify.getRequestURI() instanceof SipURI sentTo
            && sentTo.getPort() != agent.endpoint().port();
    retarget(notify);
    return Order.NEXT;
  }

  private void retarget(SIPMessage message) {
    String contact = Headers.contact(message).orElse(remoteTarget);
    byFirstHop &= contact.equals(remoteTarget);
    remoteTarget = contact;
  }

  private List<String> headers(boolean initial) {
    List<String> headers = new ArrayList<>(query.headers(initial));
    headers.addAll(List.of(agent.contact(), Agent.ACCEPT_CONTACT, "Accept: " + Documents.PIDF));
    return headers;
  }
}
