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
import org.locsip.notifier.state.Message;

/**
 * This node's requests for one shard, kept in order while the shard changes hands. Each names the
 * tenure that it is meant for, so after one has come back, all later ones come back too.
 */
final class Route {
  private static final int MAX_WAITING = 1_000;

  record Server(Address node, long tenure) {}

  private record Ask(long number, long since, Message request, CompletableFuture<Message> reply) {}

  /** Gives nothing if that tenure is over. */
  private final BiFunction<Server, Message, CompletionStage<Optional<Message>>> sender;

  private final Queue<Ask> waiting = new PriorityQueue<>(Comparator.comparingLong(Ask::number));
  private @Nullable Server server;
  private @Nullable Ask lastSent;
  private long asked;
  private boolean draining;

  Route(BiFunction<Server, Message, CompletionStage<Optional<Message>>> sender) {
    this.sender = sender;
  }

  CompletionStage<Message> ask(Message request, long now) {
    Ask ask;
    Server to;
    synchronized (this) {
      if (waiting.size() >= MAX_WAITING) {
        return CompletableFuture.failedFuture(new IOException("too many requests are waiting"));
      }
      ask = new Ask(++asked, now, request, new CompletableFuture<>());
      to = server;
      if (to == null || draining || !waiting.isEmpty()) {
        waiting.add(ask);
        return ask.reply();
      }
      lastSent = ask;
    }
    send(to, ask);
    return ask.reply();
  }

  synchronized boolean isWaiting() {
    return !waiting.isEmpty();
  }

  synchronized void forgetUnless(Predicate<Address> member) {
    if (server != null && !member.test(server.node())) {
      server = null;
    }
  }

  /** Takes word of who serves the shard, once all that went to the last server has come back. */
  void found(Server candidate) {
    synchronized (this) {
      if (draining || (server == null && lastSent != null)) {
        return;
      }
      server = server == null ? candidate : server;
      draining = true;
    }
    while (true) {
      Ask ask;
      Server to;
      synchronized (this) {
        to = server;
        if (to == null || waiting.isEmpty()) {
          draining = false;
          return;
        }
        ask = waiting.remove();
        lastSent = ask;
      }
      send(to, ask);
    }
  }

  /** Fails the requests that have waited since before then. */
  void giveUp(long before) {
    List<Ask> expired = new ArrayList<>();
    synchronized (this) {
      while (!waiting.isEmpty() && waiting.element().since() - before <= 0) {
        expired.add(waiting.remove());
      }
    }
    expired.forEach(ask -> ask.reply().completeExceptionally(unserved()));
  }

  static IOException unserved() {
    return new IOException("no node that this one reaches serves the shard");
  }

  private void send(Server to, Ask ask) {
    sender
        .apply(to, ask.request())
        .whenComplete(
            (reply, failure) -> {
              returned(to, ask, failure == null && reply.isEmpty());
              if (failure != null) {
                ask.reply().completeExceptionally(failure);
              } else {
                reply.ifPresent(ask.reply()::complete);
              }
            });
  }

  private synchronized void returned(Server from, Ask ask, boolean unserved) {
    if (lastSent != null && lastSent.number() == ask.number()) {
      lastSent = null;
    }
    if (unserved) {
      waiting.add(ask);
      server = from.equals(server) ? null : server;
    }
  }
}
