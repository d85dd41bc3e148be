package org.locsip.sip;

import java.util.Map;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.RequestContext;
import org.locsip.location.identity.Users;
import org.locsip.notifier.model.Relayed;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Takes each request to the node that serves its shard, so that any node can take any request. */
public record ShardRouter(Cluster cluster, BooleanSupplier ready, Users users) {
  private static final Map<String, String> RETRY_SOON = Map.of("Retry-After", "2");

  /** Until it has its state, and in a cluster the shared secret, a node cannot answer correctly. */
  void checkReady() throws SipRefusal {
    if (!ready.getAsBoolean()) {
      throw new SipRefusal(503, "this node is not ready", RETRY_SOON);
    }
  }

  /**
   * Passes an admitted request on, unless this node is to serve it.
   *
   * @param proxied whether the Home Subscription Agent would only forward it
   * @param tagPrefix how our tag begins, if the request makes a dialog
   * @return true if another node will answer it
   */
  boolean passesOn(
      SipServletRequest request,
      RequestContext context,
      boolean proxied,
      String tagPrefix,
      Responder responder)
      throws SipRefusal {
    OptionalInt shard = proxied ? ofCall(request) : shard(request);
    return shard.isPresent() && passesOn(request, context, shard.getAsInt(), tagPrefix, responder);
  }

  /** The same for a request whose shard is known. */
  boolean passesOn(
      SipServletRequest request,
      RequestContext context,
      int shard,
      String tagPrefix,
      Responder responder)
      throws SipRefusal {
    if (cluster.serves(shard)) {
      if (request.isInitial() && request.getMethod().equals("SUBSCRIBE")) {
        context.useTag(Shards.tagIn(shard, tagPrefix));
      }
      return false;
    }
    if (context.isRelayed()) {
      throw noNode(); // The shard is moving, and a second hop could start a loop.
    }
    var unused =
        cluster
            .ask(shard, new Relayed(context.passOn()))
            .whenComplete(
                (answer, failure) -> {
                  if (answer instanceof Relayed response) {
                    context.passBack(response.bytes());
                  } else {
                    responder.refuse(noNode());
                  }
                });
    return true;
  }

  private OptionalInt shard(SipServletRequest request) {
    if (!request.isInitial()) {
      return of(localTag(request));
    }
    boolean subscribe = request.getMethod().equals("SUBSCRIBE");
    if (!subscribe && !request.getMethod().equals("PUBLISH")) {
      return OptionalInt.empty();
    }
    if (subscribe && SipHeaders.of(request).all("Require").contains(SubjectResolver.CONTAINED)) {
      return ofCall(request);
    }
    // A SUBSCRIBE to documents may name no user, and its dialog needs a shard all the same.
    return users
        .parse(request.getRequestURI().toString())
        .map(user -> OptionalInt.of(Shards.of(user)))
        .orElseGet(() -> subscribe ? ofCall(request) : OptionalInt.empty());
  }

  static String localTag(SipServletRequest request) {
    return String.valueOf(HeaderValue.parse(request.getHeader("To")).parameter("tag"));
  }

  /** Not 503, as this node still serves the other shards. */
  private static SipRefusal noNode() {
    return new SipRefusal(500, "no node can serve this just now", RETRY_SOON);
  }

  /** The Call-ID is all that the messages of a forwarded dialog have in common. */
  private static OptionalInt ofCall(SipServletRequest request) {
    return of(request.getCallId());
  }

  private static OptionalInt of(String token) {
    return OptionalInt.of(Shards.of(new ShardKey(token)));
  }
}
