package org.locsip.store.cluster;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jgroups.Address;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Message;

/**
 * This node's requests for one shard, kept in order while the shard changes owner.
 *
 * <p>Each request names the owner's epoch. So once an owner has rejected one, it rejects all later
 * ones too. Rejected requests queue by their original number, and go to the next owner only after
 * the last one sent has had its reply. The queue holds at most 1,000 new requests.
 */
final class ShardRoute {
  private static final int MAX_WAITING = 1_000;

  record Owner(Address node, long epoch) {}

  private record Pending(
      long number, long since, Message request, CompletableFuture<Message> reply) {}

  /** Yields an empty result if that owner no longer serves the shard in that epoch. */
  private final BiFunction<Owner, Message, CompletionStage<Optional<Message>>> sender;

  private final Queue<Pending> waiting =
      new PriorityQueue<>(Comparator.comparingLong(Pending::number));
  private @Nullable Owner owner;
  private @Nullable Pending lastSent;
  private long lastNumber;
  private boolean draining;

  ShardRoute(BiFunction<Owner, Message, CompletionStage<Optional<Message>>> sender) {
    this.sender = sender;
  }

  CompletionStage<Message> ask(Message request, long now) {
    Pending pending;
    Owner to;
    synchronized (this) {
      if (waiting.size() >= MAX_WAITING) {
        return CompletableFuture.failedFuture(new IOException("too many requests are waiting"));
      }
      pending = new Pending(++lastNumber, now, request, new CompletableFuture<>());
      to = owner;
      if (to == null || draining || !waiting.isEmpty()) {
        waiting.add(pending);
        return pending.reply();
      }
      lastSent = pending;
    }
    send(to, pending);
    return pending.reply();
  }

  synchronized boolean isWaiting() {
    return !waiting.isEmpty();
  }

  synchronized void forgetOwnerUnless(Predicate<Address> member) {
    if (owner != null && !member.test(owner.node())) {
      owner = null;
    }
  }

  /**
   * Sends the queued requests to this owner. Does nothing while the previous owner may still reject
   * one.
   */
  void ownerFound(Owner candidate) {
    synchronized (this) {
      if (draining || (owner == null && lastSent != null)) {
        return;
      }
      owner = owner == null ? candidate : owner;
      draining = true;
    }
    while (true) {
      Pending pending;
      Owner to;
      synchronized (this) {
        to = owner;
        if (to == null || waiting.isEmpty()) {
          draining = false;
          return;
        }
        pending = waiting.remove();
        lastSent = pending;
      }
      send(to, pending);
    }
  }

  /** Fails the queued requests that were made at or before this {@link System#nanoTime}. */
  void expireBefore(long before) {
    List<Pending> expired = new ArrayList<>();
    synchronized (this) {
      while (!waiting.isEmpty() && waiting.element().since() - before <= 0) {
        expired.add(waiting.remove());
      }
    }
    expired.forEach(pending -> pending.reply().completeExceptionally(unserved()));
  }

  static IOException unserved() {
    return new IOException("no node that this one reaches serves the shard");
  }

  private void send(Owner to, Pending pending) {
    sender
        .apply(to, pending.request())
        .whenComplete(
            (reply, failure) -> {
              onReply(to, pending, failure == null && reply.isEmpty());
              if (failure != null) {
                pending.reply().completeExceptionally(failure);
              } else {
                reply.ifPresent(pending.reply()::complete);
              }
            });
  }

  private synchronized void onReply(Owner from, Pending pending, boolean unserved) {
    if (lastSent != null && lastSent.number() == pending.number()) {
      lastSent = null;
    }
    if (unserved) {
      waiting.add(pending);
      owner = from.equals(owner) ? null : owner;
    }
  }
}
