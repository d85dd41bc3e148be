package org.locsip.store.cluster;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.state.ShardHandler;
import org.locsip.notifier.state.Shards;
import org.locsip.store.Codec;
import org.locsip.store.cluster.Calls.Verb;
import org.locsip.store.cluster.Route.Server;

/** Carries the tenant's messages to the node that serves a shard, or to every node. */
final class Messages {
  /** How long a request waits for its shard to be taken over. */
  private static final Duration HOLD = Duration.ofSeconds(10);

  private static final Duration TELL_PATIENCE = Duration.ofSeconds(15);
  private static final int RETRY_MILLIS = 50;

  private final Calls calls;
  private final Lease lease;
  private final OwnedShards tenures;
  private final ShardHandler tenant;
  private final Codec codec;
  private final List<Route> routes;
  private final Set<Address> polling = ConcurrentHashMap.newKeySet();
  private final BitSet seenServed = new BitSet();

  Messages(Calls calls, Lease lease, OwnedShards tenures, ShardHandler tenant, Codec codec) {
    this.calls = calls;
    this.lease = lease;
    this.tenures = tenures;
    this.tenant = tenant;
    this.codec = codec;
    routes =
        IntStream.range(0, Shards.COUNT)
            .mapToObj(shard -> new Route((server, request) -> send(shard, server, request)))
            .toList();
    calls.handle(
        Verb.ASK,
        (from, in) ->
            accept(in.getInt(), in.getLong(), read(Calls.rest(in)))
                .thenApply(reply -> reply.map(codec.writer()).orElse(new byte[0])));
    calls.handle(
        Verb.TELL,
        (from, in) -> tenant.receive(read(Calls.rest(in))).thenApply(done -> new byte[0]));
  }

  CompletionStage<Message> ask(int shard, Message request) {
    if (!lease.isHeld()) {
      return CompletableFuture.failedFuture(Route.unserved());
    }
    return routes.get(shard).ask(request, System.nanoTime());
  }

  CompletionStage<Void> tellAll(Message news) {
    long deadline = System.nanoTime() + TELL_PATIENCE.toNanos();
    return tell(codec.writer().apply(news), Set.of(), deadline);
  }

  /** Whether each shard has been served at some time since this node joined. */
  synchronized boolean hasSeenAllServed() {
    return seenServed.cardinality() == Shards.COUNT;
  }

  /** Asks the members what they serve, if a request waits for that or the cluster is forming. */
  @SuppressWarnings("FutureReturnValueIgnored")
  void findServers() {
    List<Address> members = calls.members();
    long before = System.nanoTime() - (lease.isHeld() ? HOLD.toNanos() : 0);
    boolean needed = !hasSeenAllServed();
    for (Route route : routes) {
      route.forgetUnless(members::contains);
      route.giveUp(before);
      needed |= route.isWaiting();
    }
    for (Address member : needed && lease.isHeld() ? members : List.<Address>of()) {
      if (polling.add(member)) {
        calls
            .call(member, Verb.SERVED, new byte[0])
            .thenAccept(ids -> found(member, ByteBuffer.wrap(ids)))
            .whenComplete((done, failure) -> polling.remove(member));
      }
    }
  }

  private void found(Address member, ByteBuffer tenureIds) {
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      long id = tenureIds.getLong();
      if (id != 0) {
        routes.get(shard).found(new Server(member, id));
        synchronized (this) {
          seenServed.set(shard);
        }
      }
    }
  }

  private CompletionStage<Optional<Message>> send(int shard, Server server, Message request) {
    try {
      if (server.node().equals(calls.self())) {
        return accept(shard, server.tenure(), request);
      } else if (!calls.members().contains(server.node())) {
        return CompletableFuture.completedFuture(Optional.empty());
      }
      byte[] body = codec.writer().apply(request);
      ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + Long.BYTES + body.length);
      return calls
          .call(
              server.node(), Verb.ASK, out.putInt(shard).putLong(server.tenure()).put(body).array())
          .thenApply(reply -> reply.length == 0 ? Optional.empty() : Optional.of(read(reply)));
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private CompletionStage<Optional<Message>> accept(int shard, long tenureId, Message request) {
    ShardOwnership tenure = tenures.of(shard);
    return tenure != null && tenure.id == tenureId && tenure.isServing()
        ? tenant.receive(request).thenApply(Optional::of)
        : CompletableFuture.completedFuture(Optional.empty());
  }

  /** Goes on until, in one view, all members have been told and no other node serves. */
  private CompletableFuture<Void> tell(byte[] news, Set<Address> told, long deadline) {
    View view = calls.view();
    if (view == null || !lease.isHeld() || System.nanoTime() - deadline > 0) {
      return CompletableFuture.failedFuture(new IOException("the majority cannot be told"));
    }
    CompletableFuture<?>[] telling =
        view.getMembers().stream()
            .filter(member -> !told.contains(member))
            .map(member -> tell(member, news))
            .toArray(CompletableFuture<?>[]::new);
    Set<Address> nowTold = new HashSet<>(view.getMembers());
    return CompletableFuture.allOf(telling)
        .thenCompose(all -> lease.isAloneServing(view))
        .thenCompose(
            alone ->
                alone
                    ? CompletableFuture.completedFuture(null)
                    : pause().thenCompose(later -> tell(news, nowTold, deadline)));
  }

  /** A member that leaves instead of answering is waited out as any outsider is. */
  private CompletableFuture<byte[]> tell(Address member, byte[] news) {
    return calls
        .call(member, Verb.TELL, news)
        .exceptionallyCompose(
            failure ->
                calls.members().contains(member)
                    ? CompletableFuture.failedFuture(failure)
                    : CompletableFuture.completedFuture(new byte[0]));
  }

  private Message read(byte[] bytes) {
    return (Message) codec.reader().apply(bytes);
  }

  private static CompletableFuture<Boolean> pause() {
    return new CompletableFuture<Boolean>()
        .completeOnTimeout(true, RETRY_MILLIS, TimeUnit.MILLISECONDS);
  }
}
