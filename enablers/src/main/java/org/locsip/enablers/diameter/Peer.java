package org.locsip.enablers.diameter;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jdiameter.api.Message;
import org.jdiameter.client.api.IMessage;

/** One application's view of a peer: it asks, and gets a reply within the time-out. */
public final class Peer {
  /** The most requests that may wait for this peer's answers. */
  public static final int MAX_WAITING = 256;

  private final Link link;
  private final Application application;
  private final Origin origin;
  private final String realm;
  private final MeterRegistry meters;
  private final Semaphore room = new Semaphore(MAX_WAITING);

  Peer(Link link, Application application, Origin origin, String realm, MeterRegistry meters) {
    this.link = link;
    this.application = application;
    this.origin = origin;
    this.realm = realm;
    this.meters = meters;
    link.advertise(application);
  }

  /** Whether capabilities have been exchanged, and the watchdog is content. */
  public boolean isOpen() {
    return link.isOpen();
  }

  /**
   * Never blocks, and the result never fails. Requests leave in the order of the calls. The result
   * is completed on the connection's thread, so what follows it must be brief.
   */
  public CompletableFuture<Reply> ask(Request request) {
    IMessage message = message(request);
    Timer.Sample started = Timer.start(meters);
    CompletableFuture<Reply> reply =
        room.tryAcquire()
            ? link.send(message, answer -> read(answer, message))
                .whenComplete((result, never) -> room.release())
            : CompletableFuture.completedFuture(new Reply.None("too many requests wait", false));
    return reply.whenComplete((result, never) -> started.stop(timer(result)));
  }

  @Override
  public String toString() {
    return link.toString();
  }

  private IMessage message(Request request) {
    IMessage message =
        Connection.PARSER.createEmptyMessage(application.command(), application.id());
    message.setRequest(true);
    message.setProxiable(true);
    message.setReTransmitted(request.possibleDuplicate());
    // A repeated request keeps its identifier (RFC 6733 3). The top bit parts the applications.
    message.setEndToEndIdentifier(
        (request.number() & Integer.MAX_VALUE) | (application.accounting() ? 1L << 31 : 0));
    Avps avps =
        new Avps(message.getAvps())
            .text(Code.SESSION_ID, origin.host() + ";" + request.session())
            .text(Code.ORIGIN_HOST, origin.host())
            .text(Code.ORIGIN_REALM, origin.realm())
            .text(Code.DESTINATION_REALM, realm);
    application.addTo(avps);
    request.body().accept(avps);
    return message;
  }

  private static Reply read(Message answer, Message request) {
    Avps avps = new Avps(answer.getAvps());
    if (answer.getCommandCode() != request.getCommandCode()
        || answer.getEndToEndIdentifier() != request.getEndToEndIdentifier()
        || !avps.findText(Code.SESSION_ID).map(request.getSessionId()::equals).orElse(true)) {
      return new Reply.None("an answer to another request", true);
    }
    return avps.findResult()
        .filter(result -> result >= 2000 && result < 6000)
        .<Reply>map(result -> new Reply.Answer(result.intValue(), avps))
        .orElse(new Reply.None("an answer without a result", true));
  }

  private Timer timer(Reply reply) {
    String outcome =
        reply instanceof Reply.Answer answer
            ? answer.isSuccess() ? "success" : "refused"
            : "unanswered";
    return meters.timer(
        "locsip.diameter.requests", "application", application.name(), "outcome", outcome);
  }
}
