package org.locsip.container;

import gov.nist.javax.sip.message.SIPRequest;
import java.text.ParseException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.locsip.container.transport.Messages;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends requests as client transactions, with no session or dialog in the container. */
public final class RequestSender {
  private static final Logger LOG = LoggerFactory.getLogger(RequestSender.class);

  private final Transactions transactions;
  private final List<BiConsumer<OutgoingRequest, CompletionStage<FinalResponse>>> observers =
      new CopyOnWriteArrayList<>();

  RequestSender(Transactions transactions) {
    this.transactions = transactions;
  }

  /** Tells the observer of each request as it is handed over, on the sender's thread. */
  public void observe(BiConsumer<OutgoingRequest, CompletionStage<FinalResponse>> observer) {
    observers.add(observer);
  }

  /**
   * Never waits, and never fails: every outcome is a response. A next hop that needs TLS gets TLS
   * or nothing.
   *
   * @param stillWanted asked once, just before the first byte is sent, which may follow a DNS query
   *     or a connection. If it says no, nothing is sent and the result never completes.
   */
  public CompletableFuture<FinalResponse> send(
      OutgoingRequest outgoing, BooleanSupplier stillWanted) {
    CompletableFuture<FinalResponse> result = new CompletableFuture<>();
    observers.forEach(observer -> observer.accept(outgoing, result));
    try {
      NextHop hop = NextHop.of(outgoing.remoteTarget(), outgoing.routeSet());
      SIPRequest request = build(outgoing);
      Transactions.WayBack contact =
          ownUri -> request.attachHeader(Messages.header("Contact", "<" + ownUri + ">"), false);
      var unused =
          transactions
              .start(request, outgoing.body(), hop, contact, stillWanted)
              .thenAccept(result::complete);
    } catch (ParseException e) {
      LOG.debug("Cannot send {} to {}", outgoing.method(), outgoing.remoteTarget(), e);
      result.complete(FinalResponse.UNREACHABLE);
    }
    return result;
  }

  private static SIPRequest build(OutgoingRequest outgoing) throws ParseException {
    SIPRequest request =
        Transactions.addressed(outgoing.method(), outgoing.remoteTarget(), outgoing.routeSet());
    request.attachHeader(
        Messages.header("Max-Forwards", Integer.toString(outgoing.maxForwards())), false);
    for (Map.Entry<String, String> header : outgoing.headers().entrySet()) {
      request.attachHeader(Messages.header(header.getKey(), header.getValue()), false);
    }
    return request;
  }
}
