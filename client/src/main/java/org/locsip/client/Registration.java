package org.locsip.client;

import gov.nist.javax.sip.message.SIPMessage;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.sip.header.ContactHeader;

/** Keeps the client registered with its proxy (LOCSIP 8, RFC 3261 10.2). */
final class Registration {
  private final Agent agent;
  private final RequestSeries call;
  private final Duration expires;
  private final RetryTimer alarm = new RetryTimer(this);
  private boolean ended;

  Registration(Agent agent, Duration expires) {
    this.agent = agent;
    this.expires = expires;
    agent.assertIdentity(false);
    call = new RequestSeries(agent, "REGISTER", agent.identity());
  }

  /** Gives the first answer. Whatever that is, it goes on trying until {@link #end}. */
  CompletableFuture<Answer> register() {
    return send(expires).thenApply(this::answered);
  }

  synchronized void abandon() {
    ended = true;
    alarm.cancel();
  }

  CompletableFuture<Answer> end() {
    abandon();
    return send(Duration.ZERO);
  }

  private synchronized Answer answered(Answer answer) {
    if (answer.isOk()) {
      agent.assertIdentity(!call.wasChallenged());
      agent.follow(answer.headers("Service-Route"));
    }
    if (!ended) {
      alarm.set(pauseAfter(answer), this::again);
    }
    return answer;
  }

  private void again() {
    var unused = register();
  }

  /** After a refusal, such as of the password, haste could lock the account. */
  private Duration pauseAfter(Answer answer) {
    return answer.isTemporary()
        ? alarm.backOff(answer.seconds("Retry-After").orElse(Duration.ZERO))
        : RetryTimer.refreshOf(granted(answer));
  }

  /** The 200 lists every device of the user's. */
  private Duration granted(Answer answer) {
    SIPMessage response = answer.message();
    Iterator<?> contacts =
        response == null ? List.of().iterator() : response.getHeaders(ContactHeader.NAME);
    while (contacts.hasNext()) {
      if (contacts.next() instanceof ContactHeader contact
          && contact.getExpires() > 0
          && contact
              .getAddress()
              .getURI()
              .toString()
              .equalsIgnoreCase(agent.endpoint().contact())) {
        return Duration.ofSeconds(contact.getExpires());
      }
    }
    return answer.seconds("Expires").orElse(call.expires(expires));
  }

  private CompletableFuture<Answer> send(Duration time) {
    String user = agent.identity();
    String domain = "sip:" + user.substring(user.lastIndexOf('@') + 1).replaceFirst(";.*", "");
    List<String> headers = List.of(agent.contact(), "Supported: path");
    return call.send(
        new RequestSeries.Draft(domain, "<" + user + ">", agent.firstHop(), time, headers, null));
  }
}
