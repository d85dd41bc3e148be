package org.locsip.client;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One SIP dialog of a subscription (RFC 3261 12, RFC 6665 4.4). It is known by its Call-ID and tags
 * alone, so any node of a cluster may send in it. Guarded by its subscription's lock.
 */
final class SubscriberDialog {

  /** How a NOTIFY's tags and CSeq relate to those before it. */
  enum Order {
    FOREIGN,
    NEXT,
    REPEATED,
    EARLIER
  }

  /**
   * What another process needs to go on in this dialog.
   *
   * @param remoteTag null until the dialog is established
   * @param sequence the CSeq of our last request
   */
  record Saved(
      String callId,
      String localTag,
      @Nullable String remoteTag,
      String remoteTarget,
      List<String> routes,
      long sequence) {
    /** More requests than can have been sent since it was last saved. */
    private static final int SEQUENCE_MARGIN = 1_000;

    static Saved fresh(String uri, boolean resumable) {
      String callId = (resumable ? Endpoint.RESUMABLE : "") + RequestSeries.newId();
      return new Saved(callId, RequestSeries.newId(), null, uri, List.of(), 0);
    }

    Saved resumed() {
      return new Saved(
          callId, localTag, remoteTag, remoteTarget, routes, sequence + SEQUENCE_MARGIN);
    }
  }

  private final UserAgent agent;
  private final SubscriptionContext context;
  private final EventPackage events;
  private final RequestSeries requests;
  private final String uri;
  private final boolean resumed;
  private String remoteTarget;
  private @Nullable String remoteTag;
  private List<String> routes;
  private long remoteSequence = -1;
  private boolean byFirstHop;
  private boolean boundToSource;

  /**
   * The names of the GBA key that the last request was to use, and of that which the server has.
   */
  private @Nullable MimePart keySent;

  private @Nullable MimePart keyTaken;

  SubscriberDialog(SubscriptionContext context, EventPackage events, Saved saved) {
    this.context = context;
    this.events = events;
    agent = context.agent();
    requests =
        new RequestSeries(
            agent,
            "SUBSCRIBE",
            events.watcher(),
            saved.callId(),
            saved.localTag(),
            saved.sequence());
    uri = events.uri();
    remoteTag = saved.remoteTag();
    remoteTarget = saved.remoteTarget();
    routes = saved.routes();
    resumed = remoteTag != null;
    // The Contact from an earlier run may be gone.
    byFirstHop = resumed;
  }

  Saved saved() {
    return new Saved(
        id(), requests.tag(), remoteTag, remoteTarget, List.copyOf(routes), requests.sequence());
  }

  /** Whether an earlier process has established it. */
  boolean isResumed() {
    return resumed;
  }

  String id() {
    return requests.id();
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

  boolean hasProxy() {
    return !routes.isEmpty();
  }

  /** Whether the client has a GBA key that the server has not been told of. */
  boolean needsKey() {
    return !Objects.equals(keySent, context.documents().keyId());
  }

  Duration asked(Duration expires) {
    return requests.expires(expires);
  }

  CompletableFuture<RequestResult> start(Duration expires, @Nullable String entityTag) {
    keySent = context.documents().keyId();
    return requests.send(
        new RequestSeries.Draft(
            uri,
            "<" + uri + ">",
            null,
            expires,
            UserAgent.FEATURE_TAG,
            headers(true, entityTag),
            events.body(keySent)));
  }

  CompletableFuture<RequestResult> refresh(Duration expires, @Nullable String entityTag) {
    String to = "<" + uri + ">;tag=" + remoteTag;
    // The Contact may be another node of a cluster, which does not know our password.
    List<String> routeSet =
        routes.isEmpty() && (byFirstHop || requests.answersServerChallenge())
            ? agent.firstHop()
            : routes;
    // The terminal may have bootstrapped again, also since an earlier run (LOCSIP 6.2.6.2).
    keySent = context.documents().keyId();
    MimePart body = Objects.equals(keySent, keyTaken) || expires.isZero() ? null : keySent;
    return requests.send(
        new RequestSeries.Draft(
            remoteTarget,
            to,
            routeSet,
            expires,
            UserAgent.FEATURE_TAG,
            headers(false, entityTag),
            body));
  }

  void answered(RequestResult answer) {
    SIPMessage response = answer.message();
    if (response == null || !answer.isOk()) {
      // The node that gave the Contact may be gone or cut off, while the one that we know is not.
      byFirstHop = !byFirstHop;
    } else {
      keyTaken = keySent;
      if (remoteTag == null) {
        remoteTag = response.getToTag();
        routes = HeaderValues.all(response, "Record-Route");
        Collections.reverse(routes);
      }
      if (remoteTag != null && remoteTag.equals(response.getToTag())) {
        retarget(response);
      }
    }
  }

  /** A gap in the CSeq numbers means nothing: a server that restarts skips many. */
  Order classify(SIPRequest notify) {
    boolean ours =
        requests.tag().equals(notify.getToTag())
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
      routes = HeaderValues.all(notify, "Record-Route");
    }
    remoteSequence = sequence;
    boundToSource = agent.endpoint().stack().isAddressedToSource(notify);
    retarget(notify);
    return Order.NEXT;
  }

  private void retarget(SIPMessage message) {
    String contact = HeaderValues.contact(message).orElse(remoteTarget);
    byFirstHop &= contact.equals(remoteTarget);
    remoteTarget = contact;
  }

  /** With an entity tag the request is conditional (RFC 5839). */
  private List<String> headers(boolean initial, @Nullable String entityTag) {
    List<String> headers = new ArrayList<>(events.headers(initial));
    if (entityTag != null) {
      headers.add("Suppress-If-Match: " + entityTag);
    }
    return headers;
  }
}
