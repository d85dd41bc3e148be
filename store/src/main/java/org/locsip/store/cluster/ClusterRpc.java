package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jgroups.Address;
import org.jgroups.BytesMessage;
import org.jgroups.Event;
import org.jgroups.Message;
import org.jgroups.SuspectedException;
import org.jgroups.View;
import org.jgroups.blocks.Request;
import org.jgroups.blocks.RequestCorrelator;
import org.jgroups.blocks.RequestHandler;
import org.jgroups.blocks.RequestOptions;
import org.jgroups.blocks.Response;
import org.jgroups.blocks.UnicastRequest;
import org.jgroups.stack.Protocol;
import org.jgroups.util.MessageBatch;
import org.jspecify.annotations.Nullable;

/**
 * Remote calls between nodes, on the channel that Infinispan uses. JGroups' {@link
 * RequestCorrelator} matches replies to requests. A request is an {@link Operation}'s code and then
 * its bytes.
 *
 * <ul>
 *   <li>One node's {@link Operation#FORWARD} calls to another are handled in the order sent. Other
 *       calls are sent out of band, so that a lease's renewal never queues behind them.
 *   <li>A call fails as soon as its destination leaves the view, and otherwise after 40 s.
 *   <li>A {@code FORWARD} is refused while 50,000 calls await their replies.
 * </ul>
 *
 * <p>This is the top protocol of the stack, since a MessageDispatcher would displace Infinispan as
 * the channel's receiver. From there, {@link #disconnect} also stops Infinispan's traffic.
 */
final class ClusterRpc extends Protocol {

  static final int MAX_PENDING_CALLS = 50_000;

  private static final short PROTOCOL_ID = 1500;

  /** A relayed SIP request may take the 32 s of its transaction. */
  private static final int TIMEOUT_SECONDS = 40;

  private static final RequestOptions ORDERED = RequestOptions.SYNC();
  private static final RequestOptions OUT_OF_BAND = RequestOptions.SYNC().flags(Message.Flag.OOB);

  enum Operation {
    RENEW_LEASE('R'),
    RESIGN_LEASE('X'),
    CONFIRM_VIEW('S'),
    RELEASE_SHARDS('Y'),
    LIST_SERVED_SHARDS('V'),
    GET_SECRET('K'),
    LIST_COPIES('O'),
    FETCH_COPY('F'),
    BROADCAST('T'),
    FORWARD('A');

    private final byte code;

    Operation(char code) {
      this.code = (byte) code;
    }
  }

  interface Handler<T> {
    T handle(Address from, ByteBuffer request) throws IOException;
  }

  private final Map<Byte, Handler<CompletionStage<byte[]>>> handlers = new ConcurrentHashMap<>();
  private final Correlator correlator = new Correlator(this, new Receiver());
  private final Predicate<View> acceptsView;
  private volatile boolean disconnected;

  /**
   * @param acceptsView asked about each new view before Infinispan sees it; false disconnects
   */
  ClusterRpc(Predicate<View> acceptsView) {
    this.acceptsView = acceptsView;
    id = PROTOCOL_ID;
  }

  static byte[] flag(boolean value) {
    return new byte[] {(byte) (value ? 1 : 0)};
  }

  void handle(Operation operation, Handler<CompletionStage<byte[]>> handler) {
    handlers.put(operation.code, handler);
  }

  /** Registers a handler that replies at once. */
  void handleNow(Operation operation, Handler<byte[]> handler) {
    handle(operation, (from, in) -> CompletableFuture.completedFuture(handler.handle(from, in)));
  }

  Address self() {
    return local_addr;
  }

  /** Null until the node is connected, and after {@link #disconnect}. */
  @Nullable View view() {
    return disconnected ? null : correlator.view();
  }

  List<Address> members() {
    View current = view();
    return current == null ? List.of() : current.getMembers();
  }

  CompletableFuture<byte[]> call(Address to, Operation operation, byte[] request) {
    if (to.equals(self()) && !disconnected) {
      return dispatch(to, operation.code, ByteBuffer.wrap(request)).toCompletableFuture();
    } else if (!members().contains(to)) {
      return CompletableFuture.failedFuture(unreachable(to));
    }
    boolean forward = operation == Operation.FORWARD;
    if (forward && correlator.pendingCalls() >= MAX_PENDING_CALLS) {
      return CompletableFuture.failedFuture(new IOException("too many requests are waiting"));
    }
    byte[] body = ByteBuffer.allocate(1 + request.length).put(operation.code).put(request).array();
    UnicastRequest<byte[]> call =
        new UnicastRequest<>(correlator, to, forward ? ORDERED : OUT_OF_BAND);
    try {
      call.sendRequest(new BytesMessage(to, body));
    } catch (Exception e) {
      call.completeExceptionally(e);
    }
    return call.orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .exceptionallyCompose(
            failure -> {
              // The correlator knows nothing of the timeout, and would keep the request.
              correlator.done(call.requestId());
              boolean gone = disconnected || failure instanceof SuspectedException;
              return CompletableFuture.failedFuture(gone ? unreachable(to) : failure);
            });
  }

  /** The replies of these nodes, in their order. */
  CompletableFuture<List<byte[]>> callEach(
      List<Address> nodes, Operation operation, byte[] request) {
    List<CompletableFuture<byte[]>> replies =
        nodes.stream().map(node -> call(node, operation, request)).toList();
    return CompletableFuture.allOf(replies.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> replies.stream().map(CompletableFuture::join).toList());
  }

  /** Whether every member, this node included, replies true. A failed call counts as false. */
  CompletableFuture<Boolean> allConfirm(View among, Operation operation, byte[] request) {
    return callEach(among.getMembers(), operation, request)
        .handle((flags, failure) -> failure == null && flags.stream().allMatch(f -> f[0] == 1));
  }

  /** Fails the pending calls, and stops all messages in both directions for good. */
  void disconnect() {
    disconnected = true;
    correlator.stop();
  }

  boolean isDisconnected() {
    return disconnected;
  }

  @Override
  public @Nullable Object down(Message message) {
    if (disconnected) {
      throw new IllegalStateException("this node has left the cluster");
    }
    return down_prot.down(message);
  }

  @Override
  public @Nullable Object up(Event event) {
    if (event.getType() == Event.VIEW_CHANGE) {
      View next = event.getArg();
      if (disconnected || !acceptsView.test(next)) {
        disconnect();
        return null;
      }
      correlator.setLocalAddress(local_addr).receiveView(next);
    }
    return up_prot.up(event);
  }

  /** Delivers messages one by one. The correlator's batch method would reorder the replies. */
  @Override
  public void up(MessageBatch batch) {
    if (!disconnected) {
      super.up(batch);
    }
  }

  @Override
  public @Nullable Object up(Message message) {
    return disconnected || correlator.receiveMessage(message) ? null : up_prot.up(message);
  }

  private CompletionStage<byte[]> dispatch(Address from, byte code, ByteBuffer request) {
    try {
      return Objects.requireNonNull(handlers.get(code)).handle(from, request);
    } catch (IOException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static IOException unreachable(Address node) {
    return new IOException(node + " is not in this node's cluster");
  }

  private final class Receiver implements RequestHandler {

    @Override
    public void handle(Message request, Response response) {
      ByteBuffer in = ByteBuffer.wrap(request.getArray(), request.getOffset(), request.getLength());
      dispatch(request.getSrc(), in.get(), in)
          .whenComplete(
              (reply, failure) ->
                  response.send(
                      failure == null ? reply : failure.toString().getBytes(UTF_8),
                      failure != null));
    }

    @Override
    public Object handle(Message request) {
      throw new UnsupportedOperationException("requests are dispatched asynchronously");
    }
  }

  /** Has a header id of its own, since Infinispan uses the default one. */
  private static final class Correlator extends RequestCorrelator {

    Correlator(Protocol below, RequestHandler handler) {
      super(below, handler, null);
      corr_id = PROTOCOL_ID;
      async_dispatching = true;
    }

    /** It changes before calls to departed members fail, so their callbacks see the new view. */
    @Nullable View view() {
      return view;
    }

    int pendingCalls() {
      return requests.size();
    }

    /** A failure travels as text. JGroups expects a serialized exception, which we refuse. */
    @Override
    protected void handleResponse(Message reply, Header header) {
      Request<?> call = requests.get(header.req_id);
      if (call != null && header.type == Header.EXC_RSP) {
        String why = reply.getSrc() + " answers " + new String(reply.<byte[]>getPayload(), UTF_8);
        call.receiveResponse(new IOException(why), reply.getSrc(), true);
      } else {
        super.handleResponse(reply, header);
      }
    }
  }
}
