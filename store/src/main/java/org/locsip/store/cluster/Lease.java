package org.locsip.store.cluster;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.store.cluster.Calls.Verb;

/**
 * This node's right to serve, which runs out unless a majority renews it. A node that is cut off or
 * paused cannot know that the others go on without it, but it can read its own clock.
 */
final class Lease {
  /** A term is an unbroken run of renewals. What was begun in one term ends with it. */
  private record Term(int number, long until) {}

  static final int NONE = -1;

  private final Calls calls;
  private final LeaseGrants grants;
  private final int nodes;
  private final long nanos;
  private final LongSupplier nanoTime;
  private volatile Term term;
  private int terms;
  private boolean ended;

  Lease(Calls calls, LeaseGrants grants, Peers peers, LongSupplier nanoTime) {
    this.calls = calls;
    this.grants = grants;
    this.nanoTime = nanoTime;
    nodes = peers.all().size();
    // A little less than the others wait, for clocks that run at different speeds.
    nanos = peers.lease().toNanos() / 20 * 19;
    term = new Term(NONE, nanoTime.getAsLong());
    calls.answer(Verb.RENEW, (from, in) -> new byte[] {(byte) (grant(from) ? nodes : 0)});
    calls.answer(Verb.RESIGN, (from, in) -> withdraw(from));
    calls.answer(Verb.SETTLED, (from, in) -> Calls.flag(isSettled(in)));
  }

  /** The number of the present term, or {@link #NONE}. */
  int term() {
    Term last = term;
    return last.number() == NONE || nanoTime.getAsLong() - last.until() < 0
        ? last.number()
        : checkLapse();
  }

  boolean isHeld() {
    return term() != NONE;
  }

  /** For how long it has not been held. */
  Duration lapse() {
    return Duration.ofNanos(Math.max(0, nanoTime.getAsLong() - term.until()));
  }

  /** Asks every member. While lists of peers differ, the longest says what a majority is. */
  @SuppressWarnings("FutureReturnValueIgnored")
  void renew() {
    long asked = nanoTime.getAsLong();
    AtomicInteger backers = new AtomicInteger();
    AtomicInteger listed = new AtomicInteger(nodes);
    for (Address member : calls.members()) {
      calls
          .call(member, Verb.RENEW, new byte[0])
          .thenAccept(
              reply -> {
                listed.accumulateAndGet(reply[0], Math::max);
                if (reply[0] > 0 && backers.incrementAndGet() >= Peers.majorityOf(listed.get())) {
                  extend(asked + nanos);
                }
              });
    }
  }

  /** Whether every node outside this view is certain to have stopped serving. */
  CompletableFuture<Boolean> isAloneServing(View view) {
    return calls
        .agreed(view, Verb.SETTLED, name(view))
        .thenApply(agreed -> agreed && isHeld() && view.size() >= Peers.majorityOf(nodes));
  }

  /** Spares the others the wait. */
  CompletableFuture<?> resign() {
    end();
    return calls.callEach(calls.members(), Verb.RESIGN, new byte[0]);
  }

  synchronized void end() {
    ended = true;
    term = new Term(NONE, term.until());
  }

  private synchronized void extend(long until) {
    int number = checkLapse();
    if (!ended && until - term.until() > 0 && until - nanoTime.getAsLong() > 0) {
      term = new Term(number == NONE ? ++terms : number, until);
    }
  }

  /** Under the lock, so that a term that someone has seen to end is never extended. */
  private synchronized int checkLapse() {
    if (nanoTime.getAsLong() - term.until() >= 0) {
      term = new Term(NONE, term.until());
    }
    return term.number();
  }

  private boolean grant(Address node) {
    return node.equals(calls.self()) || grants.grant(node, calls);
  }

  private byte[] withdraw(Address node) {
    grants.withdraw(node);
    return new byte[0];
  }

  private boolean isSettled(ByteBuffer asked) {
    View view = calls.view();
    return view != null && asked.equals(ByteBuffer.wrap(name(view))) && grants.areWithin(view);
  }

  private static byte[] name(View view) {
    return ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
        .putLong(view.getViewId().getId())
        .putInt(view.getMembers().hashCode())
        .array();
  }
}
