package org.locsip.client;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One user's series of requests under one Call-ID. It deals with the answers that only ask for the
 * request again: a challenge, 423, and 486, 500 or 503 with a Retry-After within the time-out.
 */
final class RequestSeries {
  private static final int MAX_ATTEMPTS = 8;

  /**
   * A request, but for what changes with each attempt.
   *
   * @param to the whole value of that header
   */
  record Draft(
      String uri,
      String to,
      List<String> routes,
      Duration expires,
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

  /** What is really asked for: at least the server's Min-Expires, after a 423. */
  synchronized Duration expires(Duration requested) {
    return requested.isZero() || requested.compareTo(minExpires) > 0 ? requested : minExpires;
  }

  /** Never waits, and never fails. */
  CompletableFuture<RequestResult> send(Draft draft) {
    return new Exchange(draft).attempt();
  }

  private final class Exchange {
    private final Draft draft;
    private final Set<String> challenged = new HashSet<>();
    private Duration retryBudget = agent.timeout();
    private int attempts;

    Exchange(Draft draft) {
      this.draft = draft;
    }

    CompletableFuture<RequestResult> attempt() {
      byte[] body = draft.body() == null ? new byte[0] : draft.body().content();
      return agent
          .endpoint()
          .send(method + " " + draft.uri(), headers(), body, agent.timeout())
          .thenCompose(
              answer ->
                  pauseAfter(answer)
                      .map(this::attemptAfter)
                      .orElseGet(() -> CompletableFuture.completedFuture(answer)));
    }

    private CompletableFuture<RequestResult> attemptAfter(Duration pause) {
      return new CompletableFuture<Boolean>()
          .completeOnTimeout(true, pause.toNanos(), TimeUnit.NANOSECONDS)
          .thenCompose(unused -> attempt());
    }

    /** Empty if the answer is final. */
    private Optional<Duration> pauseAfter(RequestResult answer) {
      synchronized (RequestSeries.this) {
        if (++attempts == MAX_ATTEMPTS) {
          return Optional.empty();
        } else if (Set.of(486, 500, 503).contains(answer.status())) {
          Optional<Duration> pause = answer.seconds("Retry-After");
          retryBudget = retryBudget.minus(pause.orElse(Duration.ZERO));
          return pause.filter(unused -> !retryBudget.isNegative());
        }
        boolean again = answer.status() == 423 ? lengthen(answer) : authorize(answer);
        return again ? Optional.of(Duration.ZERO) : Optional.empty();
      }
    }

    private boolean lengthen(RequestResult answer) {
      Duration asked = expires(draft.expires());
      minExpires = answer.seconds("Min-Expires").orElse(minExpires);
      return expires(draft.expires()).compareTo(asked) > 0;
    }

    /** A wrong password is tried once, since more could lock the account. */
    private boolean authorize(RequestResult answer) {
      Optional<Digest> next =
          Optional.ofNullable(agent.login())
              .flatMap(login -> Digest.of(answer, login))
              .filter(digest -> challenged.add(digest.name()) || digest.isStale());
      next.ifPresent(digest -> digests.put(digest.name(), digest));
      return next.isPresent();
    }

    private String headers() {
      List<String> lines = new ArrayList<>();
      draft.routes().forEach(route -> lines.add("Route: " + route));
      lines.add("Max-Forwards: 70");
      lines.add("From: <" + sender + ">;tag=" + tag);
      lines.add("To: " + draft.to());
      lines.add("Call-ID: " + id);
      // RFC 3325: an application server asserts, and a user agent leaves that to its proxy.
      if (agent.login() != null) {
        lines.add("P-Preferred-Identity: <" + sender + ">");
      }
      if (agent.binding().assertsIdentity()) {
        lines.add("P-Asserted-Identity: <" + sender + ">");
      }
      synchronized (RequestSeries.this) {
        lines.add("CSeq: " + ++sequence + " " + method);
        lines.add("Expires: " + Arguments.seconds("Expires", expires(draft.expires())));
        digests.values().forEach(digest -> lines.add(digest.header(method, draft.uri())));
      }
      lines.addAll(draft.headers());
      if (draft.body() != null) {
        lines.addAll(draft.body().headerLines());
      }
      return String.join("\r\n", lines) + "\r\n";
    }
  }
}
