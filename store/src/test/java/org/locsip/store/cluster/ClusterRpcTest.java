package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.jgroups.JChannel;
import org.jgroups.protocols.FRAG4;
import org.jgroups.protocols.SHARED_LOOPBACK;
import org.jgroups.protocols.SHARED_LOOPBACK_PING;
import org.jgroups.protocols.UNICAST3;
import org.jgroups.protocols.pbcast.GMS;
import org.jgroups.protocols.pbcast.NAKACK2;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.locsip.store.Eventually;
import org.locsip.store.cluster.ClusterRpc.Operation;

/** Two channels in this process, without sockets. */
@Timeout(30)
class ClusterRpcTest {

  private static final byte[] EMPTY = new byte[0];

  private final ClusterRpc caller = new ClusterRpc(view -> true);
  private final ClusterRpc callee = new ClusterRpc(view -> true);
  private final List<JChannel> channels = new ArrayList<>();

  @BeforeEach
  void connect() throws Exception {
    Channels.refuseSerializedObjects();
    for (ClusterRpc rpc : List.of(caller, callee)) {
      JChannel channel =
          new JChannel(
              new SHARED_LOOPBACK().setBindAddress(InetAddress.getLoopbackAddress()),
              new SHARED_LOOPBACK_PING(),
              new NAKACK2(),
              new UNICAST3(),
              new GMS().printLocalAddress(false).setJoinTimeout(200),
              new FRAG4(),
              rpc);
      channels.add(channel.name("node" + channels.size()));
      channel.connect("rpc-test");
    }
    Eventually.holds("both are members", () -> caller.members().size() == 2);
    callee.handleNow(Operation.FETCH_COPY, (from, in) -> new byte[in.getInt()]);
  }

  @AfterEach
  void close() {
    channels.forEach(JChannel::close);
  }

  @Test
  void emptyAndFragmentedRepliesArrive() {
    assertThat(call(Operation.FETCH_COPY, number(0)).join()).isEmpty();
    assertThat(call(Operation.FETCH_COPY, number(500_000)).join()).hasSize(500_000);
  }

  @Test
  void forwardedRequestsAreHandledInTheOrderSent() {
    Queue<Integer> handled = new ConcurrentLinkedQueue<>();
    callee.handleNow(
        Operation.FORWARD,
        (from, in) -> {
          int number = in.getInt();
          handled.add(number);
          return number(number);
        });
    List<Integer> numbers = IntStream.range(0, 5_000).boxed().toList();

    List<CompletableFuture<byte[]>> replies =
        numbers.stream().map(n -> call(Operation.FORWARD, number(n))).toList();

    assertThat(replies.stream().map(reply -> ByteBuffer.wrap(reply.join()).getInt()).toList())
        .isEqualTo(numbers);
    assertThat(List.copyOf(handled)).isEqualTo(numbers);
  }

  @Test
  void otherCallsOvertakeABlockedForward() throws InterruptedException {
    CountDownLatch entered = new CountDownLatch(1);
    CompletableFuture<byte[]> unblock = new CompletableFuture<>();
    callee.handleNow(
        Operation.FORWARD,
        (from, in) -> {
          entered.countDown();
          return unblock.join();
        });
    CompletableFuture<byte[]> blocked = call(Operation.FORWARD, EMPTY);
    entered.await();

    assertThat(call(Operation.FETCH_COPY, number(1)).join()).hasSize(1);

    unblock.complete(EMPTY);
    assertThat(blocked.join()).isEmpty();
  }

  @Test
  void aHandlersFailureReachesTheCallerWithoutJavaSerialization() {
    callee.handleNow(
        Operation.LIST_COPIES,
        (from, in) -> {
          throw new IOException("no disk");
        });

    assertThatThrownBy(call(Operation.LIST_COPIES, EMPTY)::join)
        .hasCauseInstanceOf(IOException.class)
        .hasRootCauseMessage("node1 answers java.io.IOException: no disk");
  }

  @Test
  void aCallFailsWhenItsDestinationLeaves() {
    callee.handle(Operation.FORWARD, (from, in) -> new CompletableFuture<>());
    CompletableFuture<byte[]> pending = call(Operation.FORWARD, EMPTY);

    channels.get(1).disconnect();

    assertThatThrownBy(pending::join).hasMessageEndingWith("is not in this node's cluster");
  }

  @Test
  void disconnectingFailsPendingAndLaterCalls() {
    callee.handle(Operation.FORWARD, (from, in) -> new CompletableFuture<>());
    CompletableFuture<byte[]> pending = call(Operation.FORWARD, EMPTY);

    caller.disconnect();

    assertThat(pending).isCompletedExceptionally();
    assertThat(call(Operation.FORWARD, EMPTY)).isCompletedExceptionally();
  }

  @Test
  void onlyForwardsAreRefusedAtTheLimitOfPendingCalls() {
    callee.handle(Operation.FORWARD, (from, in) -> new CompletableFuture<>());
    for (int i = 1; i < ClusterRpc.MAX_PENDING_CALLS; i++) {
      call(Operation.FORWARD, EMPTY);
    }
    assertThat(call(Operation.FORWARD, EMPTY)).isNotDone();

    assertThatThrownBy(call(Operation.FORWARD, EMPTY)::join)
        .hasRootCauseMessage("too many requests are waiting");
    assertThat(call(Operation.FETCH_COPY, number(1)).join()).hasSize(1);
  }

  private CompletableFuture<byte[]> call(Operation operation, byte[] request) {
    return caller.call(callee.self(), operation, request);
  }

  private static byte[] number(int value) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(value).array();
  }
}
