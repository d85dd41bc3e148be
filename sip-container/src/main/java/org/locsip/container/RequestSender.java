package org.locsip.container;

import java.text.ParseException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends requests as client transactions, with no session or dialog in the container. */
public final class RequestSender {
  private static final Logger LOG = LoggerFactory.getLogger(RequestSender.class);

  private final OutboundRouter router;
  private final ConnectionPolicy policy;
  private final List<BiConsumer<OutgoingRequest, CompletionStage<FinalResponse>>> observers;

  RequestSender(OutboundRouter router) {
    this(router, ConnectionPolicy.AS_NEEDED, new CopyOnWriteArrayList<>());
  }

  private RequestSender(
      OutboundRouter router,
      ConnectionPolicy policy,
      List<BiConsumer<OutgoingRequest, CompletionStage<FinalResponse>>> observers) {
    this.router = router;
    this.policy = policy;
    this.observers = observers;
  }

  /** A sender with the same observers, and another policy. */
  public RequestSender with(ConnectionPolicy other) {
    return new RequestSender(router, other, observers);
  }

  /** Calls the observer for each request that is to be sent, on the sender's thread. */
  public void observe(BiConsumer<OutgoingRequest, CompletionStage<FinalResponse>> observer) {
    observers.add(observer);
  }

  /**
   * Never waits, and never fails: every outcome is a response. A next hop that needs TLS gets TLS
   * or nothing.
   *
   * @param stillWanted checked just before the first byte is sent, which may follow a DNS query or
   *     a connection. If it is false then, nothing is sent and the result never completes. It is
   *     checked again before each retransmission and each further server. If it is false then,
   *     sending stops, and the result is {@linkplain FinalResponse#isCancelled cancelled} unless an
   *     answer comes soon.
   */
  public CompletableFuture<FinalResponse> send(
      OutgoingRequest outgoing, BooleanSupplier stillWanted) {
    CompletableFuture<FinalResponse> result = new CompletableFuture<>();
    observers.forEach(observer -> observer.accept(outgoing, result));
    try {
      Addressing addressing = Addressing.of(outgoing.remoteTarget(), outgoing.routeSet());
      MessageHead request = build(outgoing, addressing);
      BiConsumer<List<Field>, String> contact =
          (fields, ownUri) -> fields.add(new Field("Contact", "<" + ownUri + ">"));
      router.start(
          new OutboundRouter.Request(
              request, outgoing.body(), addressing.hop(), policy, contact, stillWanted),
          result);
    } catch (ParseException e) {
      LOG.debug("Cannot send {} to {}", outgoing.method(), outgoing.remoteTarget(), e);
      result.complete(FinalResponse.UNREACHABLE);
    }
    return result;
  }

  private static MessageHead build(OutgoingRequest outgoing, Addressing addressing)
      throws ParseException {
    MessageHead request = addressing.begin(outgoing.method());
    List<Field> fields = request.fields();
    fields.add(new Field("Max-Forwards", Integer.toString(outgoing.maxForwards())));
    outgoing.headers().forEach((name, value) -> fields.add(new Field(name, value)));
    for (Field field : fields) {
      if (field.hasControlCharacter()) {
        throw new ParseException("a control character in the " + field.name() + " header", 0);
      }
    }
    return request;
  }
}
