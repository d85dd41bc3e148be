package org.locsip.client;

import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.sip.header.ContactHeader;

/** Keeps the client registered with its proxy (LOCSIP 8, RFC 3261 10.2). */
final class Registration {
  private final UserAgent agent;
  private final RequestSeries requests;
  private final Duration expires;
  private final RetryTimer timer = new RetryTimer(this);
  private boolean ended;

  Registration(UserAgent agent, Duration expires) {
    this.agent = agent;
    this.expires = expires;
    requests = new RequestSeries(agent, "REGISTER", agent.identity());
  }

  /** Gives the first answer. Whatever that is, it goes on trying until {@link #end}. */
  CompletableFuture<RequestResult> register() {
    return send(expires).thenApply(this::answered);
  }

  synchronized void abandon() {
    ended = true;
    timer.cancel();
  }

  CompletableFuture<RequestResult> end() {
    abandon();
    return send(Duration.ZERO);
  }

  private synchronized RequestResult answered(RequestResult answer) {
    if (answer.isOk()) {
      agent
          .lastBinding()
          .set(new UserAgent.Binding(answer.headers("Service-Route"), !requests.wasChallenged()));
    }
    if (!ended) {
      timer.set(pauseAfter(answer), this::again);
    }
    return answer;
  }

  private void again() {
    var unused = register();
  }

  /** After a refusal, such as of the password, a quick retry could lock the account. */
  private Duration pauseAfter(RequestResult answer) {
    return answer.isTemporary()
        ? timer.backOff(answer.retryAfter())
        : RetryTimer.refreshOf(granted(answer));
  }

  /** The 200 lists every device of the user's. */
  private Duration granted(RequestResult answer) {
    Iterator<?> contacts = answer.parsedHeaders(ContactHeader.NAME);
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
    return answer.seconds("Expires").orElse(requests.expires(expires));
  }

  private CompletableFuture<RequestResult> send(Duration time) {
    String user = agent.identity();
    String domain = "sip:" + user.substring(user.lastIndexOf('@') + 1).replaceFirst(";.*", "");
    List<String> headers = List.of(agent.contact(), "Supported: path");
    return requests.send(
        new RequestSeries.Draft(domain, "<" + user + ">", agent.firstHop(), time, headers, null));
  }
}
