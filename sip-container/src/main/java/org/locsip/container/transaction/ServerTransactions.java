package org.locsip.container.transaction;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.HeaderSyntax;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.locsip.container.transport.MessageReceiver;
import org.locsip.container.transport.RejectedMessageException;
import org.locsip.container.transport.SipTransport;
import org.locsip.container.transport.TransportLimits;
import org.locsip.container.transport.WarningHeader;
import org.locsip.loadcontrol.OverloadThresholds;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The table of server transactions (RFC 3261 17.2.2). Each request reaches the application at most
 * once, and gets one final response. A retransmission is absorbed while the request is open, and
 * later gets the same response. Under overload and while stopping, requests get 503 here.
 *
 * <p>The response to a sender that is neither trusted nor authenticated is not kept, so such
 * senders can neither take memory nor push others' responses out. Thread-safe.
 */
public final class ServerTransactions implements MessageReceiver {
  private static final Logger LOG = LoggerFactory.getLogger(ServerTransactions.class);

  private static final String STOPPING = WarningHeader.of("the server is stopping");
  private static final String OVERLOADED = WarningHeader.of("the server is overloaded");

  /** The transaction user of RFC 3261: the application. */
  public interface User {
    void serve(ServerTransaction transaction) throws RejectedMessageException;
  }

  private final Map<String, ServerTransaction> unanswered = new ConcurrentHashMap<>();
  private final ResponseCache replies;
  private final long lifeNanos;
  private final long tryingNanos;
  private final int maxBodyBytes;
  private final Predicate<InetAddress> trusted;
  private final TransactionMetrics metrics;
  private final Predicate<String> busy;
  private final User user;
  private volatile boolean stopping;

  /** Set before the first request is read. */
  private @Nullable AnswerListener listener;

  /** A new request to a Request-URI for which {@code busy} holds is refused as under overload. */
  public ServerTransactions(
      TransportLimits limits, TransactionMetrics metrics, Predicate<String> busy, User user) {
    lifeNanos = limits.transactionNanos();
    tryingNanos = limits.tryingNanos();
    maxBodyBytes = limits.bodyBytes();
    trusted = limits.trusted();
    replies = new ResponseCache(lifeNanos);
    this.metrics = metrics;
    this.busy = busy;
    this.user = user;
  }

  public void reportTo(AnswerListener listener) {
    this.listener = listener;
  }

  @Override
  public void receive(InboundMessage request, boolean overloaded) {
    try {
      ServerTransaction transaction = open(request);
      ServerTransaction first = unanswered.putIfAbsent(transaction.key, transaction);
      if (first == null) {
        begin(transaction, overloaded);
      } else {
        first.repeatTrying();
      }
    } catch (RejectedMessageException why) {
      refuse(request.head(), why, request.flow());
    }
  }

  @Override
  public boolean refuseUnparsed(byte[] datagram, Flow flow, long readAt) {
    UnparsedRequest request =
        stopping || datagram.length > maxBodyBytes ? null : UnparsedRequest.skim(datagram);
    if (request == null) {
      return false;
    }
    try {
      TopVia via = TopVia.of(request.via());
      String branch = via.branch();
      if (branch == null) {
        return false;
      }
      String key = key(branch, via, request.method(), flow);
      boolean keep = trusted.test(flow.peer().getAddress());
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
      metrics.answered(request.method(), 503, now - readAt);
      if (listener != null && listener.isListening()) {
        report(headOf(datagram), flow, reply, now - readAt);
      }
      via.responseFlow(flow).write(reply.to(request, via.withSource(flow)));
      return true;
    } catch (RejectedMessageException badVia) {
      return false;
    }
  }

  @Override
  public boolean mayRefuse(InboundMessage request) {
    return !OverloadExemptions.include(request);
  }

  /** Takes a request that another node has admitted. More than one copy may have come there. */
  public CompletableFuture<EncodedResponse> receiveRelayed(InboundMessage request)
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

  private ServerTransaction open(InboundMessage request) throws RejectedMessageException {
    MessageHead head = request.head();
    RequestChecks.checkFields(head);
    TopVia via = TopVia.of(head);
    String branch = via.branch();
    String key =
        key(
            branch == null ? inPlaceOfBranch(head, via) : branch,
            via,
            head.method(),
            request.flow());
    if (head.method().equals("ACK") || head.method().equals("INVITE")) {
      RequestChecks.checkMethod(head, false);
    }
    return new ServerTransaction(
        this, key, via, request, trusted.test(request.flow().peer().getAddress()));
  }

  /**
   * RFC 3261 17.2.3. With the source in it, nobody else can ask for a response and read its tag.
   */
  private static String key(String branch, TopVia via, String method, Flow flow) {
    String source = NetUtil.toAddressString(flow.peer().getAddress());
    return branch + ' ' + via.host() + ':' + via.port() + ' ' + method + ' ' + source;
  }

  /** What RFC 3261 17.2.3 matches a request of RFC 2543 by. No field holds a line end. */
  private static String inPlaceOfBranch(MessageHead head, TopVia via) {
    return String.join(
        "\n",
        head.requestUri(),
        HeaderSyntax.parameter(String.valueOf(head.first("To")), "tag"),
        HeaderSyntax.parameter(String.valueOf(head.first("From")), "tag"),
        head.first("Call-ID"),
        head.first("CSeq"),
        String.join(";", via.pieces()));
  }

  private void begin(ServerTransaction transaction, boolean overloaded) {
    EncodedResponse earlier = replies.find(transaction.key, transaction.message.readAt());
    if (earlier != null) {
      transaction.finish(earlier);
      return;
    }
    String warning = refusalWarning(transaction, overloaded);
    if (warning != null) {
      respondUnavailable(transaction, warning);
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

  private static void respondUnavailable(ServerTransaction transaction, String warning) {
    transaction.respond(unavailable(transaction.localAddress(), warning));
  }

  private static EncodedResponse unavailable(String to, String warning) {
    int seconds =
        ThreadLocalRandom.current().nextInt(1, OverloadThresholds.MAX_RETRY_AFTER_SECONDS + 1);
    return EncodedResponse.unavailable(to, seconds, warning);
  }

  /** The Warning header of a 503, or null if the request can be served. */
  private @Nullable String refusalWarning(ServerTransaction transaction, boolean overloaded) {
    if (stopping) {
      return STOPPING;
    }
    int open = unanswered.size();
    if (open <= OverloadThresholds.MAX_UNANSWERED && !overloaded && !isBusy(transaction)) {
      return null;
    }
    transaction.exemptFromOverload =
        OverloadExemptions.include(transaction.message)
            && open <= OverloadThresholds.MAX_UNANSWERED_EXEMPT;
    return transaction.exemptFromOverload ? null : OVERLOADED;
  }

  private boolean isBusy(ServerTransaction transaction) {
    return !transaction.isInDialog() && busy.test(transaction.head().requestUri());
  }

  void completed(ServerTransaction transaction, EncodedResponse reply) {
    long now = System.nanoTime();
    if (transaction.flow().transport() == SipTransport.UDP && transaction.isSenderTrusted()) {
      replies.keep(transaction.key, reply, now);
    }
    metrics.answered(
        transaction.head().method(), reply.status(), now - transaction.message.readAt());
    report(transaction.head(), transaction.flow(), reply, now - transaction.message.readAt());
  }

  private void report(MessageHead request, Flow flow, EncodedResponse reply, long nanos) {
    if (listener != null && listener.isListening()) {
      try {
        listener.answered(request, flow, headOf(reply.bytes()), nanos);
      } catch (RuntimeException fault) {
        LOG.warn("Cannot report an answer", fault); // It must still be sent.
      }
    }
  }

  private static MessageHead headOf(byte[] message) {
    return MessageHead.read(new String(message, StandardCharsets.UTF_8));
  }

  void forget(ServerTransaction transaction) {
    unanswered.remove(transaction.key, transaction);
  }

  /** A stateless refusal (RFC 3261 8.2.7), made from the raw fields as they may not parse. */
  @Override
  public void refuse(MessageHead head, RejectedMessageException why, Flow flow) {
    LOG.debug("{} to {}: {}", why.status(), flow, why.getMessage());
    // Neither a response nor an ACK is ever answered, and without Via nobody could match it.
    if (head.isResponse() || head.method().equals("ACK") || head.first("Via") == null) {
      return;
    }
    MessageHead clean =
        new MessageHead(
            head.startLine(),
            head.fields().stream()
                .map(field -> new Field(field.name(), field.value().replaceAll("\\p{Cntrl}", " ")))
                .toList());
    String tag = ";tag=" + Tokens.stateless(head);
    List<Field> to =
        clean.lines("To").stream()
            .map(
                line ->
                    new Field(
                        "To", HeaderSyntax.parameter(line, "tag") == null ? line + tag : line))
            .toList();
    EncodedResponse reply =
        EncodedResponse.refusal(why.status(), String.valueOf(why.getMessage()), to);
    try {
      TopVia via = TopVia.of(clean);
      via.responseFlow(flow).write(reply.to(clean, via.withSource(flow)));
    } catch (RejectedMessageException malformedVia) {
      flow.write(reply.to(clean, String.valueOf(clean.first("Via"))));
    }
    metrics.answered(head.method(), why.status(), 0);
    report(clean, flow, reply, 0);
  }

  /**
   * Drops old responses, sends each 100 Trying that is due, and ends requests whose sender has long
   * timed out.
   */
  public void sweep() {
    long now = System.nanoTime();
    replies.trim(now);
    for (ServerTransaction transaction : unanswered.values()) {
      long age = now - transaction.message.readAt();
      if (age > 2 * lifeNanos) {
        transaction.refuse(504, "the request could not be served in time");
      } else if (age >= tryingNanos) {
        transaction.proceed();
      }
    }
  }

  /** From now on each new request gets 503. */
  public void stopServing() {
    stopping = true;
  }

  public void refuseUnanswered() {
    unanswered.values().forEach(transaction -> respondUnavailable(transaction, STOPPING));
  }

  public int unanswered() {
    return unanswered.size();
  }

  /** The heap taken by responses that are kept for retransmissions. */
  public long keptBytes() {
    return replies.bytes();
  }
}
