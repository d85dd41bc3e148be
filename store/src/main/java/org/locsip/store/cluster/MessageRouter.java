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
import java.util.stream.IntStream;
import org.jgroups.Address;
import org.jgroups.View;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.store.Codec;
import org.locsip.store.cluster.ClusterRpc.Operation;
import org.locsip.store.cluster.ShardRoute.Owner;

/**
 * Routes the notifier's messages to the node that serves a shard, or to all nodes.
 *
 * <p>It learns the owners by polling the members, and keeps a {@link ShardRoute} for each shard. A
 * forwarded request names the epoch of the ownership that it is meant for. A node that does not
 * serve the shard in that epoch replies with no bytes, and the route sends the request again.
 */
final class MessageRouter {
  /** How long a request waits for its shard to be taken over. */
  private static final Duration OWNER_TIMEOUT = Duration.ofSeconds(10);

  private static final Duration BROADCAST_TIMEOUT = Duration.ofSeconds(15);
  private static final int RETRY_MILLIS = 50;

  private final ClusterRpc rpc;
  private final Lease lease;
  private final OwnedShards ownedShards;
  private final ShardHandler handler;
  private final Codec codec;
  private final Time time;
  private final List<ShardRoute> routes;
  private final Set<Address> polling = ConcurrentHashMap.newKeySet();
  private final BitSet seenServed = new BitSet();

  MessageRouter(
      NodeContext context,
      ClusterRpc rpc,
      Lease lease,
      OwnedShards ownedShards,
      ShardHandler handler) {
    this.rpc = rpc;
    this.lease = lease;
    this.ownedShards = ownedShards;
    this.handler = handler;
    codec = context.codec();
    time = context.time();
    routes =
        IntStream.range(0, context.shards())
            .mapToObj(shard -> new ShardRoute((owner, request) -> send(shard, owner, request)))
            .toList();
    rpc.handle(
        Operation.FORWARD,
        (from, in) ->
            deliver(in.getInt(), in.getLong(), read(in))
                .thenApply(reply -> reply.map(codec.writer()).orElse(new byte[0])));
    rpc.handle(
        Operation.BROADCAST,
        (from, in) -> handler.receive(read(in)).thenApply(done -> new byte[0]));
  }

  CompletionStage<Message> ask(int shard, Message request) {
    if (!lease.isHeld()) {
      return CompletableFuture.failedFuture(ShardRoute.unserved());
    }
    return routes.get(shard).ask(request, time.nanoTime());
  }

  CompletionStage<Void> tellAll(Message message) {
    long deadline = time.nanoTime() + BROADCAST_TIMEOUT.toNanos();
    return broadcast(codec.writer().apply(message), Set.of(), deadline);
  }

  /** Whether each shard has been served at some time since this node joined. */
  synchronized boolean hasSeenAllServed() {
    return seenServed.cardinality() == routes.size();
  }

  /**
   * Expires requests that have waited too long. Polls the members for the shards that they serve,
   * while a request waits for an owner or the cluster is forming.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  void refreshRoutes() {
    List<Address> members = rpc.members();
    long before = time.nanoTime() - (lease.isHeld() ? OWNER_TIMEOUT.toNanos() : 0);
    boolean needed = !hasSeenAllServed();
    for (ShardRoute route : routes) {
      route.forgetOwnerUnless(members::contains);
      route.expireBefore(before);
      needed |= route.isWaiting();
    }
    for (Address member : needed && lease.isHeld() ? members : List.<Address>of()) {
      if (polling.add(member)) {
        rpc.call(member, Operation.LIST_SERVED_SHARDS, new byte[0])
            .thenAccept(ids -> ownerFound(member, ByteBuffer.wrap(ids)))
            .whenComplete((done, failure) -> polling.remove(member));
      }
    }
  }

  private void ownerFound(Address member, ByteBuffer epochs) {
    for (int shard = 0; shard < routes.size(); shard++) {
      long epoch = epochs.getLong();
      if (epoch != 0) {
        routes.get(shard).ownerFound(new Owner(member, epoch));
        synchronized (this) {
          seenServed.set(shard);
        }
      }
    }
  }

  private CompletionStage<Optional<Message>> send(int shard, Owner owner, Message request) {
    try {
      if (owner.node().equals(rpc.self())) {
        return deliver(shard, owner.epoch(), request);
      } else if (!rpc.members().contains(owner.node())) {
        return CompletableFuture.completedFuture(Optional.empty());
      }
      byte[] body = codec.writer().apply(request);
      ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + Long.BYTES + body.length);
      return rpc.call(
              owner.node(),
              Operation.FORWARD,
              out.putInt(shard).putLong(owner.epoch()).put(body).array())
          .thenApply(
              reply ->
                  reply.length == 0 ? Optional.empty() : Optional.of(read(ByteBuffer.wrap(reply))));
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private CompletionStage<Optional<Message>> deliver(int shard, long epoch, Message request) {
    ShardOwnership ownership = ownedShards.of(shard);
    return ownership != null && ownership.epoch == epoch && ownership.isServing()
        ? handler.receive(request).thenApply(Optional::of)
        : CompletableFuture.completedFuture(Optional.empty());
  }

  /** Repeats until, within one view, all members have the message and no other node serves. */
  private CompletableFuture<Void> broadcast(byte[] message, Set<Address> reached, long deadline) {
    View view = rpc.view();
    if (view == null || !lease.isHeld() || time.nanoTime() - deadline > 0) {
      return CompletableFuture.failedFuture(new IOException("the majority cannot be reached"));
    }
    CompletableFuture<?>[] replies =
        view.getMembers().stream()
            .filter(member -> !reached.contains(member))
            .map(member -> broadcast(member, message))
            .toArray(CompletableFuture<?>[]::new);
    Set<Address> nowReached = new HashSet<>(view.getMembers());
    return CompletableFuture.allOf(replies)
        .thenCompose(all -> lease.confirmNoOutsiderServes(view))
        .thenCompose(
            confirmed ->
                confirmed
                    ? CompletableFuture.completedFuture(null)
                    : time.after(RETRY_MILLIS)
                        .thenCompose(later -> broadcast(message, nowReached, deadline)));
  }

  /**
   * A member that leaves without replying is no failure: the caller waits for its lease to expire.
   */
  private CompletableFuture<byte[]> broadcast(Address member, byte[] message) {
    return rpc.call(member, Operation.BROADCAST, message)
        .exceptionallyCompose(
            failure ->
                rpc.members().contains(member)
                    ? CompletableFuture.failedFuture(failure)
                    : CompletableFuture.completedFuture(new byte[0]));
  }

  private Message read(ByteBuffer in) {
    byte[] bytes = new byte[in.remaining()];
    in.get(bytes);

    return (Message) codec.reader().apply(bytes);
  }
}
