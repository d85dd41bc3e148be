package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jgroups.Address;
import org.jgroups.BytesMessage;
import org.jgroups.Event;
import org.jgroups.Message;
import org.jgroups.View;
import org.jgroups.blocks.RequestCorrelator.Header;
import org.jgroups.stack.Protocol;
import org.jgroups.util.MessageBatch;
import org.jspecify.annotations.Nullable;

/**
 * Requests and replies between nodes, as bytes, on Infinispan's channel. Being on top of the stack,
 * it can also keep a stale cache from hearing anything more.
 */
final class Calls extends Protocol {
  private static final short PROTOCOL_ID = 1500;
  private static final int MAX_PENDING_ASKS = 50_000;

  /** A relayed SIP request may take the 32 s of its transaction. */
  private static final int TIMEOUT_SECONDS = 40;

  /** What a node can be asked. */
  enum Verb {
    RENEW('R'),
    RESIGN('X'),
    SETTLED('S'),
    YIELD('Y'),
    SERVED('V'),
    SECRET('K'),
    OFFER('O'),
    FETCH('F'),
    TELL('T'),
    ASK('A');

    private final short code;

    Verb(char code) {
      this.code = (short) code;
    }
  }

  interface Handler {
    CompletionStage<byte[]> handle(Address from, ByteBuffer request) throws IOException;
  }

  /** A handler that answers at once. */
  interface Answerer {
    byte[] answer(Address from, ByteBuffer request) throws IOException;
  }

  private record Pending(Address to, CompletableFuture<byte[]> reply) {}

  private final Map<Short, Handler> handlers = new ConcurrentHashMap<>();
  private final Map<Long, Pending> pending = new ConcurrentHashMap<>();
  private final AtomicLong ids = new AtomicLong();
  private final Predicate<View> acceptable;
  private volatile @Nullable View view;
  private volatile boolean cut;

  /**
   * @param acceptable whether the node can go on in a new view, asked before Infinispan sees it
   */
  Calls(Predicate<View> acceptable) {
    this.acceptable = acceptable;
    id = PROTOCOL_ID;
  }

  static byte[] flag(boolean value) {
    return new byte[] {(byte) (value ? 1 : 0)};
  }

  static byte[] rest(ByteBuffer buffer) {
    byte[] rest = new byte[buffer.remaining()];
    buffer.get(rest);
    return rest;
  }

  void handle(Verb verb, Handler handler) {
    handlers.put(verb.code, handler);
  }

  void answer(Verb verb, Answerer answerer) {
    handle(verb, (from, in) -> CompletableFuture.completedFuture(answerer.answer(from, in)));
  }

  Address self() {
    return local_addr;
  }

  /** Null until the node is connected, and once it is cut off. */
  @Nullable View view() {
    return cut ? null : view;
  }

  List<Address> members() {
    View current = view();
    return current == null ? List.of() : current.getMembers();
  }

  /** Fails when that node leaves. Only {@link Verb#ASK}s keep their order. */
  @SuppressWarnings("FutureReturnValueIgnored")
  CompletableFuture<byte[]> call(Address to, Verb verb, byte[] request) {
    if (to.equals(self()) && !cut) {
      return dispatch(to, verb.code, request).toCompletableFuture();
    }
    if (verb == Verb.ASK && pending.size() >= MAX_PENDING_ASKS) {
      return CompletableFuture.failedFuture(new IOException("too many requests are waiting"));
    }
    long number = ids.incrementAndGet();
    CompletableFuture<byte[]> reply = new CompletableFuture<>();
    pending.put(number, new Pending(to, reply));
    reply
        .orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .whenComplete((bytes, failure) -> pending.remove(number));
    if (members().contains(to)) {
      send(to, new Header(Header.REQ, number, verb.code), request);
    } else {
      reply.completeExceptionally(gone(to));
    }
    return reply;
  }

  /** The replies of these nodes, in their order. */
  CompletableFuture<List<byte[]>> callEach(List<Address> nodes, Verb verb, byte[] request) {
    List<CompletableFuture<byte[]>> replies =
        nodes.stream().map(node -> call(node, verb, request)).toList();
    return CompletableFuture.allOf(replies.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> replies.stream().map(CompletableFuture::join).toList());
  }

  /** Whether every member, this node too, says yes. One that leaves meanwhile says no. */
  CompletableFuture<Boolean> agreed(View among, Verb verb, byte[] request) {
    return callEach(among.getMembers(), verb, request)
        .handle((flags, failure) -> failure == null && flags.stream().allMatch(f -> f[0] == 1));
  }

  /** From now on nothing passes, in either direction. */
  void cut() {
    cut = true;
    failGone();
  }

  boolean isCut() {
    return cut;
  }

  @Override
  public @Nullable Object down(Message message) {
    if (cut) {
      throw new IllegalStateException("this node has left the cluster");
    }
    return down_prot.down(message);
  }

  @Override
  public @Nullable Object up(Event event) {
    if (event.getType() == Event.VIEW_CHANGE) {
      View next = event.getArg();
      if (cut || !acceptable.test(next)) {
        cut();
        return null;
      }
      view = next;
      failGone();
    }
    return up_prot.up(event);
  }

  @Override
  public void up(MessageBatch batch) {
    if (!cut) {
      super.up(batch);
    }
  }

  @Override
  public @Nullable Object up(Message message) {
    Header header = message.getHeader(id);
    if (cut) {
      return null;
    } else if (header == null) {
      return up_prot.up(message);
    }
    int offset = message.getOffset();
    byte[] body =
        message.getLength() == 0
            ? new byte[0]
            : Arrays.copyOfRange(message.getArray(), offset, offset + message.getLength());
    if (header.type == Header.REQ) {
      serve(message.getSrc(), header, body);
    } else {
      complete(header, body);
    }
    return null;
  }

  private void serve(Address from, Header request, byte[] body) {
    dispatch(from, request.corrId, body)
        .whenComplete(
            (reply, failure) ->
                send(
                    from,
                    new Header(
                        failure == null ? Header.RSP : Header.EXC_RSP,
                        request.req_id,
                        request.corrId),
                    failure == null ? reply : failure.toString().getBytes(UTF_8)));
  }

  private void complete(Header header, byte[] body) {
    Pending call = pending.get(header.req_id);
    if (call != null && header.type == Header.RSP) {
      call.reply().complete(body);
    } else if (call != null) {
      String why = call.to() + " answers " + new String(body, UTF_8);
      call.reply().completeExceptionally(new IOException(why));
    }
  }

  private CompletionStage<byte[]> dispatch(Address from, short verb, byte[] body) {
    try {
      return Objects.requireNonNull(handlers.get(verb)).handle(from, ByteBuffer.wrap(body));
    } catch (IOException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private void send(Address to, Header header, byte[] body) {
    Message message = new BytesMessage(to, body).putHeader(id, header);
    if (header.corrId != Verb.ASK.code) {
      message.setFlag(Message.Flag.OOB);
    }
    if (!cut) {
      down_prot.down(message);
    }
  }

  private void failGone() {
    List<Address> members = members();
    for (Pending call : pending.values()) {
      if (!members.contains(call.to())) {
        call.reply().completeExceptionally(gone(call.to()));
      }
    }
  }

  private static IOException gone(Address node) {
    return new IOException(node + " is not in this node's cluster");
  }
}
