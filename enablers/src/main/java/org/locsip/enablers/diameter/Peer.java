package org.locsip.enablers.diameter;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jdiameter.api.Message;
import org.jdiameter.client.api.IMessage;

/** A peer as one application uses it. Each request gets a reply within the timeout. */
public final class Peer {
  /** The most requests that may wait for this peer's answers. */
  public static final int MAX_WAITING = 256;

  private final PeerConnection connection;
  private final DiameterApplication application;
  private final DiameterOrigin origin;
  private final String realm;
  private final MeterRegistry meters;
  private final Semaphore permits = new Semaphore(MAX_WAITING);

  Peer(
      PeerConnection connection,
      DiameterApplication application,
      DiameterOrigin origin,
      String realm,
      MeterRegistry meters) {
    this.connection = connection;
    this.application = application;
    this.origin = origin;
    this.realm = realm;
    this.meters = meters;
    connection.advertise(application);
  }

  /** Whether capabilities have been exchanged, and the peer answers the watchdog. */
  public boolean isOpen() {
    return connection.isOpen();
  }

  /**
   * Never blocks, and the result never fails. Requests leave in the order of the calls. Callbacks
   * run on the connection's thread, and must be brief.
   */
  public CompletableFuture<DiameterReply> ask(DiameterRequest request) {
    IMessage message = message(request);
    Timer.Sample started = Timer.start(meters);
    CompletableFuture<DiameterReply> reply =
        permits.tryAcquire()
            ? connection
                .send(message, answer -> read(answer, message))
                .whenComplete((result, never) -> permits.release())
            : CompletableFuture.completedFuture(
                new DiameterReply.None("too many requests wait", false));
    return reply.whenComplete((result, never) -> started.stop(timer(result)));
  }

  @Override
  public String toString() {
    return connection.toString();
  }

  private IMessage message(DiameterRequest request) {
    IMessage message =
        PeerSocket.PARSER.createEmptyMessage(application.command(), application.id());
    message.setRequest(true);
    message.setProxiable(true);
    message.setReTransmitted(request.possibleDuplicate());
    // A repeated request keeps its identifier (RFC 6733 3).
    message.setEndToEndIdentifier(application.endToEndIdentifier(request.number()));
    Avps avps =
        new Avps(message.getAvps())
            .text(AvpCode.SESSION_ID, origin.host() + ";" + request.session())
            .text(AvpCode.ORIGIN_HOST, origin.host())
            .text(AvpCode.ORIGIN_REALM, origin.realm())
            .text(AvpCode.DESTINATION_REALM, realm);
    application.addTo(avps);
    request.body().accept(avps);
    return message;
  }

  private static DiameterReply read(Message answer, Message request) {
    Avps avps = new Avps(answer.getAvps());
    if (answer.getCommandCode() != request.getCommandCode()
        || answer.getEndToEndIdentifier() != request.getEndToEndIdentifier()
        || !avps.findText(AvpCode.SESSION_ID).map(request.getSessionId()::equals).orElse(true)) {
      return new DiameterReply.None("an answer to another request", true);
    }
    return avps.findResult()
        .filter(result -> result >= 2000 && result < 6000)
        .<DiameterReply>map(result -> new DiameterReply.Answer(result.intValue(), avps))
        .orElse(new DiameterReply.None("an answer without a result", true));
  }

  private Timer timer(DiameterReply reply) {
    String outcome =
        reply instanceof DiameterReply.Answer answer
            ? answer.isSuccess() ? "success" : "refused"
            : "unanswered";
    return meters.timer(
        "locsip.diameter.requests", "application", application.name(), "outcome", outcome);
  }
}
