package org.locsip.container.transaction;

import io.netty.util.Timeout;
import io.netty.util.Timer;
import io.netty.util.TimerTask;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.HeaderSyntax;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.locsip.container.transport.RejectedMessageException;
import org.locsip.container.transport.SipTransport;
import org.locsip.container.transport.TransportLimits;

/**
 * Sends requests until they are answered (RFC 3261 17.1.2). A finished transaction is forgotten at
 * once, since a response that matches none is dropped, which is all that timer K is for.
 */
public final class ClientTransactions {
  /** While the unanswered requests take more than this, each is retransmitted only once. */
  private static final long MAX_KEPT_BYTES = 128 << 20;

  private final Map<String, Transaction> byBranch = new ConcurrentHashMap<>();
  private final AtomicLong keptBytes = new AtomicLong();
  private final TransportLimits limits;
  private final Timer timer;
  private final TransactionMetrics metrics;

  public ClientTransactions(TransportLimits limits, Timer timer, TransactionMetrics metrics) {
    this.limits = limits;
    this.timer = timer;
    this.metrics = metrics;
  }

  /**
   * Puts our Via on top, and sends.
   *
   * @param mayRepeat checked before each retransmission. Once it is false there are no more, and
   *     the answer is awaited for T2 at most.
   * @param onEnd called exactly once
   */
  public void start(
      MessageHead request,
      byte[] body,
      Flow flow,
      BooleanSupplier mayRepeat,
      Consumer<FinalResponse> onEnd) {
    String branch = TopVia.COOKIE + Tokens.next();
    String via =
        "SIP/2.0/" + flow.transport() + " " + flow.localHostPort() + ";rport;branch=" + branch;
    List<Field> fields = new ArrayList<>(request.fields().size() + 1);
    fields.add(new Field("Via", via));
    fields.addAll(request.fields());
    byte[] message = new MessageHead(request.startLine(), fields).encode(body);
    Transaction transaction = new Transaction(branch, request.method(), flow, mayRepeat, onEnd);
    byBranch.put(branch, transaction);
    transaction.begin(message);
    if (!flow.write(message)) {
      transaction.flowFailed();
    }
  }

  /** RFC 3261 17.1.3. A malformed or stray response is dropped. */
  public void receive(InboundMessage response) {
    MessageHead head = response.head();
    int status = head.status();
    try {
      RequestChecks.checkFields(head);
    } catch (RejectedMessageException malformed) {
      return;
    }
    String line = head.first("Via");
    String branch =
        line == null
            ? null
            : HeaderSyntax.parameter(HeaderSyntax.split(line, ',').get(0), "branch");
    Transaction transaction = branch == null ? null : byBranch.get(branch);
    if (transaction == null
        || status == 0
        || !String.valueOf(head.first("CSeq")).endsWith(transaction.method)) {
      return;
    }
    if (status < 200) {
      transaction.proceed();
    } else if (transaction.end(status)) {
      transaction.onEnd.accept(new FinalResponse(status, response, false));
    }
  }

  public int unanswered() {
    return byBranch.size();
  }

  private final class Transaction implements TimerTask, Flow.CloseListener {
    private final String branch;
    private final String method;
    private final Flow flow;
    private final BooleanSupplier mayRepeat;
    private final Consumer<FinalResponse> onEnd;
    private final long startedAt = System.nanoTime();
    private volatile long deadline = startedAt + limits.transactionNanos();
    private volatile boolean proceeding;
    private volatile boolean cancelled;
    private long interval = limits.t1().toNanos();
    private byte @Nullable [] toRepeat;
    private @Nullable Timeout next;

    Transaction(
        String branch,
        String method,
        Flow flow,
        BooleanSupplier mayRepeat,
        Consumer<FinalResponse> onEnd) {
      this.branch = branch;
      this.method = method;
      this.flow = flow;
      this.mayRepeat = mayRepeat;
      this.onEnd = onEnd;
    }

    synchronized void begin(byte[] message) {
      if (flow.transport() == SipTransport.UDP) {
        toRepeat = message;
        keptBytes.addAndGet(message.length);
      }
      flow.addCloseListener(this);
      schedule();
    }

    @Override
    public void flowFailed() {
      if (end(503)) {
        onEnd.accept(FinalResponse.UNREACHABLE);
      }
    }

    /** After a provisional response it is repeated only at the longest interval. */
    synchronized void proceed() {
      proceeding = true;
      interval = t2();
    }

    /** Timers E and F. */
    @Override
    public void run(Timeout due) {
      if (remaining() > 0) {
        repeat();
      } else if (cancelled && end(487)) {
        onEnd.accept(FinalResponse.CANCELLED);
      } else if (end(408)) {
        flow.thread().execute(this::timeOut);
      }
    }

    /** On the flow's thread, so that a dead connection is gone before a retry looks for one. */
    private void timeOut() {
      flow.closeIfSilentSince(startedAt);
      // After a provisional response, what is silent lies behind the server, and so behind any
      // other.
      onEnd.accept(new FinalResponse(408, null, !proceeding));
    }

    private synchronized void repeat() {
      if (toRepeat != null && !mayRepeat.getAsBoolean()) {
        stopRepeating();
        cancelled = true;
        deadline = System.nanoTime() + Math.min(remaining(), t2());
      }
      if (toRepeat != null) {
        flow.write(toRepeat);
        metrics.retransmitted();
        if (keptBytes.get() > MAX_KEPT_BYTES) {
          stopRepeating();
        }
      }
      interval = Math.min(2 * interval, t2());
      if (byBranch.containsKey(branch)) {
        schedule();
      }
    }

    private void schedule() {
      long delay = toRepeat == null ? remaining() : Math.min(interval, remaining());
      next = timer.newTimeout(this, delay, TimeUnit.NANOSECONDS);
    }

    /** True for the first caller only. */
    synchronized boolean end(int status) {
      if (byBranch.remove(branch) == null) {
        return false;
      }
      flow.removeCloseListener(this);
      stopRepeating();
      if (next != null) {
        next.cancel();
      }
      metrics.sent(method, status);
      return true;
    }

    private void stopRepeating() {
      if (toRepeat != null) {
        keptBytes.addAndGet(-toRepeat.length);
        toRepeat = null;
      }
    }

    private long remaining() {
      return deadline - System.nanoTime();
    }

    private long t2() {
      return 8 * limits.t1().toNanos();
    }
  }
}
