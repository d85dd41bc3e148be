package org.locsip.client;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.OutgoingRequest;

/**
 * One user's series of requests under one Call-ID. It deals with the answers that only ask for the
 * request again: a challenge, 423, and 486, 500 or 503 with a Retry-After within the time-out.
 */
final class RequestSeries {
  private static final int MAX_ATTEMPTS = 8;

  /** 3GPP TS 24.229 5.1.1.5.12: only so many challenges that the SIM does not take get a reply. */
  private static final int MAX_INVALID_CHALLENGES = 2;

  /**
   * A request, but for what changes with each attempt.
   *
   * @param to the whole value of that header
   * @param routes null outside a dialog, for those of the registration as it then stands
   * @param contactParameters null for a request without a Contact
   */
  record Draft(
      String uri,
      String to,
      @Nullable List<String> routes,
      Duration expires,
      @Nullable String contactParameters,
      List<String> headers,
      @Nullable MimePart body) {}

  private final UserAgent agent;
  private final String method;
  private final String sender;
  private final String id;
  private final String tag;
  private final Map<String, Digest> digests = new HashMap<>();
  private long sequence;
  private Duration minExpires = Duration.ZERO;

  RequestSeries(UserAgent agent, String method, String sender) {
    this(agent, method, sender, newId(), newId(), 0);
  }

  RequestSeries(
      UserAgent agent, String method, String sender, String id, String tag, long sequence) {
    this.agent = agent;
    this.method = method;
    this.sender = sender;
    this.id = id;
    this.tag = tag;
    this.sequence = sequence;
  }

  static String newId() {
    return UUID.randomUUID().toString().replace("-", "");
  }

  /** The CSeq of the last request. */
  synchronized long sequence() {
    return sequence;
  }

  String id() {
    return id;
  }

  String tag() {
    return tag;
  }

  /** Whether it has had a 401, as opposed to a proxy's 407 or no challenge. */
  synchronized boolean answersServerChallenge() {
    return digests.containsKey("Authorization");
  }

  synchronized boolean wasChallenged() {
    return !digests.isEmpty();
  }

  /** The next request starts afresh, as an initial registration does. */
  synchronized void forgetChallenges() {
    digests.clear();
  }

  /** What is really asked for: at least the server's Min-Expires, after a 423. */
  synchronized Duration expires(Duration requested) {
    return requested.isZero() || requested.compareTo(minExpires) > 0 ? requested : minExpires;
  }

  /** Never waits, and never fails. */
  CompletableFuture<RequestResult> send(Draft draft) {
    return new Exchange(draft).attempt();
  }

  private boolean isRegister() {
    return method.equals("REGISTER");
  }

  private final class Exchange {
    private final Draft draft;
    private final Set<String> proved = new HashSet<>();
    private Duration retryBudget = agent.timeout();
    private int attempts;
    private int invalidChallenges;

    Exchange(Draft draft) {
      this.draft = draft;
    }

    CompletableFuture<RequestResult> attempt() {
      return isRegister()
          ? transmit()
          : agent
              .binding()
              .whenUsable(agent.timeout())
              .thenCompose(state -> state.isOk() ? transmit() : done(state));
    }

    private CompletableFuture<RequestResult> transmit() {
      OutgoingRequest request =
          new OutgoingRequest(
              method,
              draft.uri(),
              Objects.requireNonNullElseGet(draft.routes(), agent::routes),
              draft.contactParameters(),
              headers(),
              draft.body() == null ? new byte[0] : draft.body().content());
      return agent.endpoint().send(request).thenCompose(this::answered);
    }

    private CompletableFuture<RequestResult> answered(RequestResult answer) {
      Credentials credentials = agent.credentials();
      if (++attempts == MAX_ATTEMPTS) {
        return done(answer);
      } else if (answer.isChallenge() && credentials != null) {
        // A SIM may take its time, so the event loop must not wait for it.
        return CompletableFuture.completedFuture(answer)
            .thenComposeAsync(
                challenge -> authorize(challenge, credentials),
                agent.endpoint().stack().blocking());
      }
      return pauseAfter(answer).map(this::attemptAfter).orElseGet(() -> done(answer));
    }

    private CompletableFuture<RequestResult> attemptAfter(Duration pause) {
      return new CompletableFuture<Boolean>()
          .completeOnTimeout(true, pause.toNanos(), TimeUnit.NANOSECONDS)
          .thenCompose(unused -> attempt());
    }

    /** Empty if the answer is final. */
    private Optional<Duration> pauseAfter(RequestResult answer) {
      if (Set.of(486, 500, 503).contains(answer.status())) {
        Optional<Duration> pause = answer.seconds("Retry-After");
        retryBudget = retryBudget.minus(pause.orElse(Duration.ZERO));
        return pause.filter(unused -> !retryBudget.isNegative());
      }
      return answer.status() == 423 && lengthen(answer)
          ? Optional.of(Duration.ZERO)
          : Optional.empty();
    }

    private boolean lengthen(RequestResult answer) {
      synchronized (RequestSeries.this) {
        Duration asked = expires(draft.expires());
        minExpires = answer.seconds("Min-Expires").orElse(minExpires);
        return expires(draft.expires()).compareTo(asked) > 0;
      }
    }

    /** A wrong password is tried once, since more could lock the account. */
    private CompletableFuture<RequestResult> authorize(
        RequestResult challenge, Credentials credentials) {
      Digest digest;
      try {
        digest = Digest.of(challenge, credentials).orElse(null);
      } catch (IOException | RuntimeException e) {
        return done(RequestResult.none("the SIM has failed: " + e));
      }
      if (digest == null) {
        return done(challenge);
      }
      synchronized (RequestSeries.this) {
        digests.put(digest.name(), digest);
      }
      boolean again =
          digest.isProof()
              ? proved.add(digest.name()) || digest.isStale()
              : ++invalidChallenges <= MAX_INVALID_CHALLENGES;
      return again ? attempt() : done(challenge);
    }

    /** With a SIM, only a network that has proved itself can accept a registration. */
    private CompletableFuture<RequestResult> done(RequestResult answer) {
      synchronized (RequestSeries.this) {
        boolean macFailure = digests.values().stream().anyMatch(Digest::isMacFailure);
        digests.values().removeIf(digest -> !digest.isProof());
        boolean unproved =
            isRegister()
                && answer.isOk()
                && agent.credentials() instanceof Credentials.Card
                && digests.isEmpty();
        if (!macFailure && !unproved) {
          return CompletableFuture.completedFuture(answer);
        }
        String why =
            macFailure ? "the SIM has refused its challenge" : "it sent no valid challenge";
        return CompletableFuture.completedFuture(
            new RequestResult(401, "the network has not proved itself: " + why, null));
      }
    }

    private List<String> headers() {
      List<String> lines = new ArrayList<>();
      lines.add("Max-Forwards: 70");
      lines.add("From: <" + sender + ">;tag=" + tag);
      lines.add("To: " + draft.to());
      lines.add("Call-ID: " + id);
      // RFC 3325: an application server asserts, and a user agent leaves that to its proxy.
      if (agent.credentials() != null) {
        lines.add("P-Preferred-Identity: <" + sender + ">");
      }
      if (agent.binding().terms().assertsIdentity()) {
        lines.add("P-Asserted-Identity: <" + sender + ">");
      }
      synchronized (RequestSeries.this) {
        lines.add("CSeq: " + ++sequence + " " + method);
        lines.add("Expires: " + Arguments.seconds("Expires", expires(draft.expires())));
        digests.values().forEach(digest -> lines.add(digest.header(method, draft.uri())));
        if (isRegister()
            && digests.isEmpty()
            && agent.credentials() instanceof Credentials.Card card) {
          lines.add(Digest.unchallenged(card.user(), agent.homeDomain(), draft.uri()));
        }
      }
      lines.addAll(draft.headers());
      if (draft.body() != null) {
        lines.addAll(draft.body().headerLines());
      }
      return lines;
    }
  }
}
