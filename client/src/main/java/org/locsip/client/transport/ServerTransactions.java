package org.locsip.client.transport;

import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The non-INVITE server transactions of RFC 3261 17.2.2. A request that comes again is not passed
 * on, and gets the same response.
 */
final class ServerTransactions {
  private static final long TIMER_J_NANOS = TimeUnit.SECONDS.toNanos(32);

  /** Past this many the oldest are forgotten, and only their CSeq shows a repeat. */
  private static final int MAX_KEPT = 20_000;

  private record Key(@Nullable String branch, String callId, String method, long sequence) {}

  /** One request, and its response once it has one. */
  static final class Transaction {
    private final long start = System.nanoTime();
    private final Consumer<byte[]> transmit;
    private byte @Nullable [] response;

    private Transaction(Consumer<byte[]> transmit) {
      this.transmit = transmit;
    }

    void respond(byte[] bytes) {
      response = bytes;
      transmit.accept(bytes);
    }
  }

  private final Map<Key, Transaction> recent = new LinkedHashMap<>();

  /** Null for a retransmission, which has been dealt with. */
  @Nullable Transaction start(SIPRequest request, Flow flow, Consumer<byte[]> transmit) {
    Transaction fresh = new Transaction(transmit);
    if (flow.isReliable()) {
      return fresh;
    }
    Iterator<Transaction> oldestFirst = recent.values().iterator();
    while (oldestFirst.hasNext()
        && (fresh.start - oldestFirst.next().start > TIMER_J_NANOS || recent.size() >= MAX_KEPT)) {
      oldestFirst.remove();
    }
    Via via = request.getTopmostVia();
    Key key =
        new Key(
            via.getBranch(),
            request.getCallId().getCallId(),
            request.getMethod(),
            request.getCSeq().getSeqNumber());
    Transaction earlier = recent.putIfAbsent(key, fresh);
    if (earlier != null && earlier.response != null) {
      earlier.transmit.accept(earlier.response);
    }
    return earlier == null ? fresh : null;
  }
}
