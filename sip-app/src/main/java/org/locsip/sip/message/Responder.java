package org.locsip.sip.message;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.locsip.container.transport.WarningHeader;
import org.locsip.notifier.dialog.SipStatus;
import org.locsip.notifier.model.ChargingVector;
import org.locsip.notifier.model.Outcome;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives one request its one final response, from any thread. */
public final class Responder implements Consumer<Outcome> {
  private static final Logger LOG = LoggerFactory.getLogger(Responder.class);

  private final SipServletRequest request;
  private final String ioi;
  private final AtomicBoolean answered = new AtomicBoolean();
  private volatile Consumer<SipServletResponse> listener = response -> {};

  /** The IOI names our network in the charging vector. */
  public Responder(SipServletRequest request, String ioi) {
    this.ioi = ioi;
    this.request = request;
  }

  /** Shows the response to one listener, just before it is sent. */
  public void beforeAnswering(Consumer<SipServletResponse> listener) {
    this.listener = listener;
  }

  @Override
  public void accept(Outcome outcome) {
    if (outcome instanceof Outcome.Subscribed subscribed) {
      String expires = Long.toString(subscribed.expires().toSeconds());
      if (subscribed.suppressed()) {
        send(request.createResponse(204, "No Notification"), Map.of("Expires", expires));
      } else {
        ok(Map.of("Expires", expires));
      }
    } else if (outcome instanceof Outcome.Published published) {
      String expires = Long.toString(published.expires().toSeconds());
      ok(Map.of("Expires", expires, "SIP-ETag", published.entityTag()));
    } else if (outcome instanceof Outcome.Refused refused) {
      Map<String, String> headers =
          refused.retryAfter() == null
              ? Map.of()
              : Map.of("Retry-After", Long.toString(refused.retryAfter().toSeconds()));
      SipServletResponse response =
          refusalResponse(new SipRefusal(SipStatus.of(refused.kind()), refused.cause()));
      if (refused.kind() == Outcome.Refused.Kind.TARGET_FULL) {
        response.setStatus(response.getStatus(), "Maximum number of subscriptions exceeded");
      }
      send(response, headers);
    } else if (outcome instanceof Outcome.RefusedByPeer refused) {
      refuse(new SipRefusal(refused.status(), "refused by the Target's own server", Map.of()));
    }
  }

  public void ok(Map<String, String> headers) {
    send(request.createResponse(200), headers);
  }

  public void refuse(SipRefusal refusal) {
    send(refusalResponse(refusal), refusal.headers());
  }

  /** Answers 401, with a WWW-Authenticate line for each challenge (RFC 3261 7.3.1). */
  public void challenge(String cause, List<String> challenges) {
    SipServletResponse response = refusalResponse(new SipRefusal(401, cause));
    challenges.forEach(challenge -> response.addHeader("WWW-Authenticate", challenge));
    send(response, Map.of());
  }

  private SipServletResponse refusalResponse(SipRefusal refusal) {
    String warning = WarningHeader.of(causeOf(refusal));
    LOG.debug(
        "{} to {} from {}: {}",
        refusal.status(),
        request.getMethod(),
        request.getRemoteAddr(),
        warning);
    SipServletResponse response = request.createResponse(refusal.status());
    response.setHeader("Warning", warning);
    return response;
  }

  /** What it adds comes from the request alone, and so tells nothing about the Target. */
  private String causeOf(SipRefusal refusal) {
    String cause = String.valueOf(refusal.getMessage());
    return cause.equals(Outcome.Refused.BLOCKED.cause())
            && request.isInitial()
            && request.getHeader("P-Asserted-Identity") == null
        ? cause + ", who is anonymous, as the request has no P-Asserted-Identity"
        : cause;
  }

  /** Answers 500 for a fault of our own. */
  public void fail(Throwable fault) {
    LOG.error("A {} failed", request.getMethod(), fault);
    accept(Outcome.Refused.INTERNAL_ERROR);
  }

  private void send(SipServletResponse response, Map<String, String> headers) {
    if (answered.compareAndSet(false, true)) {
      headers.forEach(response::setHeader);
      // 3GPP TS 24.229 5.7.1.2: the core matches its charging records by this header.
      String charging = request.getHeader("P-Charging-Vector");
      if (charging != null) {
        response.setHeader("P-Charging-Vector", ChargingVector.answering(charging, ioi));
      }
      listener.accept(response);
      try {
        response.send();
      } catch (IOException | IllegalStateException e) {
        LOG.warn("Cannot answer a {} from {}", request.getMethod(), request.getRemoteAddr(), e);
      }
    }
  }
}
