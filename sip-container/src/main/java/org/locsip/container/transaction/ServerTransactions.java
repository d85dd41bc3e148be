package org.locsip.container.transaction;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.Head;
import org.locsip.container.transport.Head.Field;
import org.locsip.container.transport.Inbound;
import org.locsip.container.transport.Limits;
import org.locsip.container.transport.RejectedMessageException;
import org.locsip.container.transport.Syntax;
import org.locsip.container.transport.Transport;
import org.locsip.container.transport.Warning;
import org.locsip.loadcontrol.OverloadThresholds;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets each request through once (RFC 3261 17.2.2), unless the server has no room for it. The
 * response to a sender that is neither trusted nor authenticated is not kept, so such senders can
 * neither take memory nor push others' responses out.
 */
public final class ServerTransactions {
  private static final Logger LOG = LoggerFactory.getLogger(ServerTransactions.class);

  private static final String STOPPING = Warning.of("the server is stopping");
  private static final String OVERLOADED = Warning.of("the server is overloaded");

  /** Who serves the requests. */
  public interface User {
    /** Whether it has no time for a new request to that Request-URI. */
    boolean isBusy(String requestUri);

    void serve(ServerTransaction transaction) throws RejectedMessageException;
  }

  private final Map<String, ServerTransaction> unanswered = new ConcurrentHashMap<>();
  private final ResponseCache replies;
  private final long lifeNanos;
  private final int maxBodyBytes;
  private final Predicate<InetAddress> known;
  private final TransactionMetrics traffic;
  private final User user;
  private volatile boolean stopping;

  public ServerTransactions(Limits limits, TransactionMetrics traffic, User user) {
    lifeNanos = limits.transactionNanos();
    maxBodyBytes = limits.bodyBytes();
    known = limits.known();
    replies = new ResponseCache(lifeNanos);
    this.traffic = traffic;
    this.user = user;
  }

  /** Takes a request from a socket. One that is {@code late} is served only if it must be. */
  public void receive(Inbound request, boolean late) {
    try {
      ServerTransaction transaction = open(request);
      if (unanswered.putIfAbsent(transaction.key, transaction) == null) {
        begin(transaction, late);
      }
    } catch (RejectedMessageException why) {
      refuse(request.head(), why, request.flow());
    }
  }

  /** Refuses a late datagram without parsing it. False if it must be {@link #receive}d instead. */
  public boolean turnAway(byte[] datagram, Flow flow, long readAt) {
    PlainRequest request =
        stopping || datagram.length > maxBodyBytes ? null : PlainRequest.skim(datagram);
    if (request == null) {
      return false;
    }
    try {
      TopVia via = TopVia.of(request.via());
      String key = key(via, request.method(), flow);
      boolean keep = known.test(flow.peer().getAddress());
      String tag = keep ? Tokens.next() : Tokens.stateless(key);
      EncodedResponse reply = unavailable(request.to() + ";tag=" + tag, OVERLOADED);
      long now = System.nanoTime();
      boolean isNew =
          keep
              ? replies.keepIfNew(key, reply, now, unanswered::containsKey)
              : !unanswered.containsKey(key) && replies.find(key, now) == null;
      if (!isNew) {
        return false;
      }
      traffic.answered(request.method(), 503, now - readAt);
      via.wayBack(flow).write(reply.to(request, via.marked(flow)));
      return true;
    } catch (RejectedMessageException badVia) {
      return false;
    }
  }

  public static boolean mayRefuse(Inbound request) {
    return !RequestChecks.mustBeServed(request);
  }

  /** Takes a request that another node has admitted. More than one copy may have come there. */
  public CompletableFuture<EncodedResponse> receiveRelayed(Inbound request)
      throws RejectedMessageException {
    ServerTransaction transaction = open(request);
    transaction.markAuthenticated();
    ServerTransaction first = unanswered.putIfAbsent(transaction.key, transaction);
    // One that we passed on ourselves has come back because its shard has just moved here.
    if (first != null && !first.isPassedOn()) {
      return first.answered;
    }
    begin(transaction, false);
    return transaction.answered;
  }

  private ServerTransaction open(Inbound request) throws RejectedMessageException {
    Head head = request.head();
    RequestChecks.checkFields(head);
    TopVia via = TopVia.of(head);
    String key = key(via, head.method(), request.flow());
    if (head.method().equals("ACK") || head.method().equals("INVITE")) {
      RequestChecks.checkMethod(head, false);
    }
    return new ServerTransaction(
        this, key, via, request, known.test(request.flow().peer().getAddress()));
  }

  /**
   * RFC 3261 17.2.3. With the source in it, nobody else can ask for a response and read its tag.
   */
  private static String key(TopVia via, String method, Flow flow) throws RejectedMessageException {
    String source = NetUtil.toAddressString(flow.peer().getAddress());
    return via.branch() + ' ' + via.host() + ':' + via.port() + ' ' + method + ' ' + source;
  }

  private void begin(ServerTransaction transaction, boolean late) {
    EncodedResponse earlier = replies.find(transaction.key, transaction.message.readAt());
    if (earlier != null) {
      transaction.finish(earlier);
      return;
    }
    String busy = whyNotNow(transaction, late);
    if (busy != null) {
      putOff(transaction, busy);
      return;
    }
    try {
      RequestChecks.checkMethod(transaction.head(), transaction.isInDialog());
      user.serve(transaction);
    } catch (RejectedMessageException why) {
      LOG.debug("{} to {}: {}", why.status(), transaction.flow(), why.getMessage());
      transaction.refuse(why.status(), String.valueOf(why.getMessage()));
    }
  }

  private static void putOff(ServerTransaction transaction, String warning) {
    transaction.respond(unavailable(transaction.localAddress(), warning));
  }

  private static EncodedResponse unavailable(String to, String warning) {
    int seconds =
        ThreadLocalRandom.current().nextInt(1, OverloadThresholds.MAX_RETRY_AFTER_SECONDS + 1);
    return EncodedResponse.unavailable(to, seconds, warning);
  }

  /** As a Warning header; null if it can be served. */
  private @Nullable String whyNotNow(ServerTransaction transaction, boolean late) {
    if (stopping) {
      return STOPPING;
    }
    int inHand = unanswered.size();
    if (inHand <= OverloadThresholds.MAX_UNANSWERED && !late && !isBusy(transaction)) {
      return null;
    }
    transaction.exemptFromOverload =
        RequestChecks.mustBeServed(transaction.message)
            && inHand <= OverloadThresholds.MAX_UNANSWERED_EXEMPT;
    return transaction.exemptFromOverload ? null : OVERLOADED;
  }

  private boolean isBusy(ServerTransaction transaction) {
    return !transaction.isInDialog() && user.isBusy(transaction.head().requestUri());
  }

  void completed(ServerTransaction transaction, EncodedResponse reply) {
    long now = System.nanoTime();
    if (transaction.flow().transport() == Transport.UDP && transaction.isSenderKnown()) {
      replies.keep(transaction.key, reply, now);
    }
    traffic.answered(
        transaction.head().method(), reply.status(), now - transaction.message.readAt());
  }

  void forget(ServerTransaction transaction) {
    unanswered.remove(transaction.key, transaction);
  }

  /** A stateless refusal (RFC 3261 8.2.7), made from the raw fields as they may not parse. */
  public void refuse(Head head, RejectedMessageException why, Flow flow) {
    LOG.debug("{} to {}: {}", why.status(), flow, why.getMessage());
    // Neither a response nor an ACK is ever answered, and without Via nobody could match it.
    if (head.isResponse() || head.method().equals("ACK") || head.first("Via") == null) {
      return;
    }
    Head clean =
        new Head(
            head.startLine(),
            head.fields().stream()
                .map(field -> new Field(field.name(), field.value().replaceAll("\\p{Cntrl}", " ")))
                .toList());
    String tag = ";tag=" + Tokens.stateless(head);
    List<Field> to =
        clean.lines("To").stream()
            .map(line -> new Field("To", Syntax.parameter(line, "tag") == null ? line + tag : line))
            .toList();
    EncodedResponse reply =
        EncodedResponse.refusal(why.status(), String.valueOf(why.getMessage()), to);
    flow.write(reply.to(clean, String.valueOf(clean.first("Via"))));
    traffic.answered(head.method(), why.status(), 0);
  }

  /** Lets go of old responses, and of requests whose sender gave up long ago. */
  public void sweep() {
    long now = System.nanoTime();
    replies.trim(now);
    for (ServerTransaction transaction : unanswered.values()) {
      if (now - transaction.message.readAt() > 2 * lifeNanos) {
        transaction.refuse(504, "the request could not be served in time");
      }
    }
  }

  /** From now on each new request gets 503. */
  public void stopServing() {
    stopping = true;
  }

  public void refuseUnanswered() {
    unanswered.values().forEach(transaction -> putOff(transaction, STOPPING));
  }

  public int unanswered() {
    return unanswered.size();
  }

  /** The heap taken by responses that are kept for retransmissions. */
  public long keptBytes() {
    return replies.bytes();
  }
}
