package org.locsip.client;

import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.sip.header.ContactHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.EventLoop;
import org.locsip.client.transport.StackListener.FlowChange;

/**
 * Keeps the client registered with its proxy (LOCSIP 8, RFC 3261 10.2, 3GPP TS 24.229 5.1.1). Its
 * state belongs to the event loop, and it has at most one REGISTER in flight.
 */
final class Registration {
  /** RFC 3680 4.7.1: after these events, registering again is of no use. */
  private static final Set<String> FINAL_EVENTS = Set.of("rejected", "unregistered");

  private static final Duration REFRESH_MARGIN = Duration.ofMinutes(10);
  private static final Duration MAX_PAUSE_AFTER_REFUSAL = Duration.ofMinutes(30);
  private static final int FIRST_HOP_LACKS_OUTBOUND = 439;

  /**
   * What to register.
   *
   * @param instance the device's URN, for a registration by RFC 5626; else null
   * @param followsRegEvent whether to subscribe to its state
   */
  record Settings(Duration expires, @Nullable String instance, boolean followsRegEvent) {}

  private enum State {
    /** The next REGISTER is an initial one. */
    UNREGISTERED,
    REGISTERED,
    ENDED
  }

  private final UserAgent agent;
  private final Settings settings;
  private final Consumer<RegistrationEvent> listener;
  private final EventLoop loop;
  private final RequestSeries requests;
  private final RegEventSubscription regEvent;
  private final RetryPauses pauses = new RetryPauses();
  private Future<?> timer = CompletableFuture.completedFuture(false);
  private State state = State.UNREGISTERED;
  private @Nullable RegistrationEvent lastTold;
  private boolean outbound;
  private boolean requesting;
  private boolean lostMeanwhile;

  Registration(UserAgent agent, Settings settings, Consumer<RegistrationEvent> listener) {
    this.agent = agent;
    this.settings = settings;
    this.listener = listener;
    loop = agent.endpoint().stack().loop();
    requests = new RequestSeries(agent, "REGISTER", agent.identity());
    regEvent = new RegEventSubscription(loop, settings.expires(), this::reported);
    outbound = settings.instance() != null;
  }

  /** Gives the first answer. If that is a success, it stays registered until {@link #end}. */
  CompletableFuture<RequestResult> start() {
    agent
        .endpoint()
        .watchFlow(new Endpoint.FlowWatcher(cause -> lose(cause, Duration.ZERO), this::check));
    return onLoop(this::register);
  }

  CompletableFuture<RequestResult> end() {
    return onLoop(this::deregister);
  }

  private CompletableFuture<RequestResult> onLoop(Supplier<CompletableFuture<RequestResult>> step) {
    return CompletableFuture.completedFuture(true).thenComposeAsync(unused -> step.get(), loop);
  }

  private CompletableFuture<RequestResult> deregister() {
    boolean registered = state == State.REGISTERED;
    stop();
    agent.binding().ended(RequestResult.none("the client is closed"));
    return registered ? send(Duration.ZERO) : CompletableFuture.completedFuture(RequestResult.OK);
  }

  /**
   * The agent for all other requests. An identity that P-Associated-URI leaves out is barred, as
   * one made from an IMSI is, and serves only to register (TS 24.229 5.1.1.2.1).
   */
  UserAgent publicAgent() {
    List<String> identities = agent.binding().terms().identities();
    boolean barred =
        agent.credentials() instanceof Credentials.Card
            && !identities.isEmpty()
            && identities.stream().noneMatch(each -> Arguments.isSameUser(agent.identity(), each));
    return barred ? agent.as(identities.get(0)) : agent;
  }

  private CompletableFuture<RequestResult> register() {
    timer.cancel(false);
    requesting = true;
    lostMeanwhile = false;
    if (state == State.UNREGISTERED) {
      requests.forgetChallenges();
    }
    return send(settings.expires()).thenComposeAsync(this::answered, loop);
  }

  private void registerIn(Duration pause) {
    timer.cancel(false);
    timer =
        loop.schedule(
            pause,
            () -> {
              var unused = register();
            });
  }

  private CompletableFuture<RequestResult> answered(RequestResult answer) {
    requesting = false;
    if (state == State.ENDED) {
      return CompletableFuture.completedFuture(answer);
    } else if (answer.status() == FIRST_HOP_LACKS_OUTBOUND && outbound) {
      // RFC 5626 4.2.1.
      outbound = false;
      return register();
    }
    if (answer.isOk() && lostMeanwhile && lastTold != null) {
      registerIn(pauses.next(Duration.ZERO));
    } else if (answer.isOk()) {
      registered(answer);
      if (lostMeanwhile) {
        lose("the connection has closed", Duration.ZERO);
      }
    } else if (lastTold == null) {
      stop();
    } else {
      requests.forgetChallenges();
      interrupt(answer.text());
      registerIn(pauseAfterFailure(answer));
    }
    return CompletableFuture.completedFuture(answer);
  }

  private void registered(RequestResult answer) {
    state = State.REGISTERED;
    List<String> identities =
        answer.headers("P-Associated-URI").stream()
            .map(value -> value.replaceFirst("^[^<]*<([^>]*)>.*", "$1"))
            .filter(Arguments::isUser)
            .toList();
    agent
        .binding()
        .established(
            new Binding.Terms(
                answer.headers("Service-Route"), identities, !requests.wasChallenged()));
    registerIn(refreshOf(granted(answer)));
    tell(new RegistrationEvent.Registered(identities()));
    if (settings.followsRegEvent()) {
      regEvent.keepUp(publicAgent());
    }
  }

  List<String> identities() {
    List<String> named = agent.binding().terms().identities();
    return named.isEmpty() ? List.of(agent.identity()) : named;
  }

  /** TS 24.229 5.1.1.4.1: ten minutes before the end, or half way if that is later. */
  private static Duration refreshOf(Duration granted) {
    return Collections.max(List.of(granted.minus(REFRESH_MARGIN), RetryTimer.refreshOf(granted)));
  }

  /** After a refusal, such as of the password, a quick retry could lock the account. */
  private Duration pauseAfterFailure(RequestResult answer) {
    return answer.isTemporary()
        ? pauses.next(answer.retryAfter())
        : Collections.min(
            List.of(RetryTimer.refreshOf(settings.expires()), MAX_PAUSE_AFTER_REFUSAL));
  }

  /** The 200 lists every device of the user's. */
  private Duration granted(RequestResult answer) {
    Iterator<?> contacts = answer.parsedHeaders(ContactHeader.NAME);
    while (contacts.hasNext()) {
      if (contacts.next() instanceof ContactHeader contact
          && contact.getExpires() > 0
          && agent.endpoint().stack().isContact(contact.getAddress().getURI().toString())) {
        return Duration.ofSeconds(contact.getExpires());
      }
    }
    return answer.seconds("Expires").orElse(requests.expires(settings.expires()));
  }

  /** TS 24.229 5.1.1.5.2 and 5.1.1.7. */
  private void reported(RegEventReader.Contact contact) {
    if (state != State.REGISTERED) {
      return;
    }
    Duration time = Objects.requireNonNullElse(contact.time(), Duration.ZERO);
    if (contact.active()) {
      if (contact.event().equals("shortened") && !requesting) {
        registerIn(refreshOf(time));
      }
    } else if (FINAL_EVENTS.contains(contact.event())) {
      stop();
      agent.binding().ended(new RequestResult(403, endedBy(contact), null));
      tell(new RegistrationEvent.Ended(contact.event()));
      agent.endpoint().stack().forgetFlow();
      // Each subscription then asks, and learns that it is over.
      loop.execute(() -> agent.endpoint().changed(FlowChange.NEW_FLOW));
    } else {
      agent.endpoint().stack().forgetFlow();
      lose(endedBy(contact), time);
    }
  }

  private static String endedBy(RegEventReader.Contact contact) {
    return "the network has ended the registration (" + contact.event() + ")";
  }

  private void lose(String cause, Duration pause) {
    if (state == State.ENDED) {
      return;
    }
    state = State.UNREGISTERED;
    agent.binding().lost(cause);
    interrupt(cause);
    lostMeanwhile = requesting;
    if (!requesting) {
      registerIn(pauses.next(pause));
    }
  }

  /** A REGISTER finds out whether the proxy is still there, and goes on to the next if not. */
  private void check() {
    if (state == State.REGISTERED && !requesting) {
      registerIn(pauses.next(Duration.ZERO));
    }
  }

  private void interrupt(String cause) {
    if (lastTold instanceof RegistrationEvent.Registered) {
      tell(new RegistrationEvent.Interrupted(cause));
    }
  }

  private void tell(RegistrationEvent event) {
    if (!event.equals(lastTold)) {
      lastTold = event;
      listener.accept(event);
    }
  }

  private void stop() {
    state = State.ENDED;
    timer.cancel(false);
    regEvent.close();
  }

  private CompletableFuture<RequestResult> send(Duration time) {
    String contact =
        UserAgent.FEATURE_TAG
            + (settings.instance() == null
                ? ""
                : ";+sip.instance=\"<" + settings.instance() + ">\"")
            + (outbound ? ";reg-id=1" : "");
    List<String> headers = List.of("Supported: path" + (outbound ? ", outbound" : ""));
    return requests.send(
        new RequestSeries.Draft(
            "sip:" + agent.homeDomain(),
            "<" + agent.identity() + ">",
            agent.firstHop(),
            time,
            contact,
            headers,
            null));
  }
}
