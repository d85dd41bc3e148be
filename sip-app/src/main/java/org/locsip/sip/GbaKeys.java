package org.locsip.sip;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.locsip.enablers.bsf.Bootstrap;
import org.locsip.encryption.Lek;
import org.locsip.location.identity.Users;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.SipRefusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the B-TID in a terminal's SUBSCRIBE into its key, if it is its own (LOCSIP 6.2.1). */
public final class GbaKeys {
  public static final String EXPIRED =
      "the GBA key has expired: bootstrap again, and send the new B-TID";

  private static final Logger LOG = LoggerFactory.getLogger(GbaKeys.class);
  private static final int MAX_CACHED = 100_000;

  private final Function<String, CompletableFuture<Bootstrap>> bsf;
  private final Users users;
  private final Clock clock;
  private final MeterRegistry meters;

  /** LOCSIP 6.2.4: only the first SUBSCRIBE with a B-TID goes to the BSF. */
  private final AsyncCache<String, Bootstrap> known;

  public GbaKeys(
      Function<String, CompletableFuture<Bootstrap>> bsf,
      Users users,
      Clock clock,
      MeterRegistry meters) {
    this.bsf = bsf;
    this.users = users;
    this.clock = clock;
    this.meters = meters;
    known =
        Caffeine.newBuilder()
            .maximumSize(MAX_CACHED)
            .ticker(() -> clock.millis() * 1_000_000)
            .executor(Runnable::run)
            .expireAfter(Expiry.creating((String btid, Bootstrap answer) -> lifetime(answer)))
            .buildAsync();
  }

  /** Never waits. It fails with a {@link SipRefusal}. */
  public CompletableFuture<SharedKey> keyOf(Watcher watcher, String btid) {
    if (watcher.identities().isEmpty()) {
      return refused("foreign", new SipRefusal(403, "a B-TID needs an asserted identity"));
    }
    return known
        .get(btid, (key, executor) -> bsf.apply(key))
        .thenCompose(
            answer ->
                answer instanceof Bootstrap.Key key
                    ? checked(watcher, btid, key)
                    : failed((Bootstrap.Failure) answer));
  }

  /**
   * The request with this key, and for no longer than the key lasts, so that the terminal's refresh
   * comes in time with a new one.
   */
  public SubscribeRequest withKey(SharedKey key, SubscribeRequest requested) {
    long left = Math.max(1, until(key.expires()).toSeconds());
    return requested.with(key, Duration.ofSeconds(Math.min(left, requested.expires().toSeconds())));
  }

  private CompletableFuture<SharedKey> checked(Watcher watcher, String btid, Bootstrap.Key key) {
    if (!belongsTo(watcher, key)) {
      return refused(
          "foreign", new SipRefusal(403, "the BSF does not name this watcher for the B-TID"));
    }
    if (lifetime(key).isZero()) {
      return refused("expired", new SipRefusal(403, EXPIRED));
    }
    count("accepted");
    byte[] lek = Lek.derive(btid, key.ksNaf().getEncoded()).bytes();
    return CompletableFuture.completedFuture(new SharedKey(btid, lek, key.expires()));
  }

  /**
   * Anyone on the path can read a B-TID, and its owner can read what is encrypted for it. Where the
   * BSF lists no public identity, the private one must spell the watcher's.
   */
  private boolean belongsTo(Watcher watcher, Bootstrap.Key key) {
    List<String> owner =
        key.publicIdentities().isEmpty() && key.impi() != null
            ? List.of("sip:" + key.impi())
            : key.publicIdentities();
    return owner.stream()
        .flatMap(uri -> users.parse(uri).stream())
        .anyMatch(watcher.identities()::contains);
  }

  private CompletableFuture<SharedKey> failed(Bootstrap.Failure failure) {
    LOG.debug("No key from the BSF: {}", failure.detail());
    return switch (failure.reason()) {
      case UNKNOWN ->
          refused(
              "unknown",
              new SipRefusal(403, "the B-TID is unknown or has expired: bootstrap again"));
      case UNAUTHORIZED ->
          refused(
              "unauthorized", new SipRefusal(403, "the BSF does not give this server that key"));
      case UNREACHABLE ->
          refused(
              "unreachable",
              new SipRefusal(500, "the BSF gives no usable answer", Map.of("Retry-After", "5")));
    };
  }

  private Duration lifetime(Bootstrap answer) {
    return answer instanceof Bootstrap.Key key ? until(key.expires()) : Duration.ZERO;
  }

  private Duration until(Instant time) {
    Duration left = Duration.between(clock.instant(), time);
    return left.isNegative() ? Duration.ZERO : left;
  }

  private CompletableFuture<SharedKey> refused(String outcome, SipRefusal refusal) {
    count(outcome);
    return CompletableFuture.failedFuture(refusal);
  }

  private void count(String outcome) {
    meters.counter("locsip.encryption.btids", "outcome", outcome).increment();
  }
}
