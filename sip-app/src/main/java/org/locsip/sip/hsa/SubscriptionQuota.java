package org.locsip.sip.hsa;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.TokenBucket;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Shards;
import org.locsip.sip.message.SipRefusal;

/**
 * The operator's limits on each user's number and rate of subscriptions. A subscription holds a
 * slot from its first SUBSCRIBE until it fails, ends or expires.
 *
 * <p>A key stands for what the subscriber chose: Call-ID, From tag and Event id. The notifier's tag
 * tells apart the subscriptions that use one key in turn.
 */
final class SubscriptionQuota {
  private static final int MAX_SLOTS = 2_000_000;
  private static final Duration MINUTE = Duration.ofMinutes(1);

  /** Longer than any transaction. */
  private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(64);

  /** Until {@code granted}, a notifier's tag is that of a final NOTIFY that overtook its 2xx. */
  private record Slot(
      String key, UserId user, Instant expiry, boolean granted, @Nullable String notifierTag) {}

  private final InstantSource clock;
  private final int maxEach;
  private final int maxEachMinute;
  private final Map<String, Slot> byKey = new HashMap<>();
  private final NavigableSet<Slot> byExpiry =
      new TreeSet<>(Comparator.comparing(Slot::expiry).thenComparing(Slot::key));
  private final Map<UserId, Integer> counts = new HashMap<>();

  /** A bucket is full again a minute after its last use, and can then be forgotten. */
  private final Cache<UserId, TokenBucket> rates;

  SubscriptionQuota(InstantSource clock, int maxEach, int maxEachMinute) {
    this.clock = clock;
    this.maxEach = maxEach;
    this.maxEachMinute = maxEachMinute;
    rates =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_SLOTS)
            .expireAfterAccess(MINUTE)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .build();
  }

  /** The shard has gone to another node, which is told of its subscriptions' ends from now on. */
  synchronized void forget(int shard) {
    byKey.values().stream()
        .filter(slot -> Shards.of(slot.user()) == shard)
        .toList()
        .forEach(slot -> remove(slot.key()));
  }

  /** For an initial SUBSCRIBE. A refusal costs the user nothing. */
  synchronized void reserve(String key, UserId user) throws SipRefusal {
    Instant now = clock.instant();
    while (!byExpiry.isEmpty() && !byExpiry.first().expiry().isAfter(now)) {
      remove(byExpiry.first().key());
    }
    if (byKey.containsKey(key)) {
      throw new SipRefusal(482, "a subscription with this Call-ID and From tag has already passed");
    }
    if (counts.getOrDefault(user, 0) >= maxEach) {
      throw busy("this user is at the limit of " + maxEach + " subscriptions", MINUTE);
    }
    if (byKey.size() >= MAX_SLOTS) {
      throw busy("this server is at the limit of " + MAX_SLOTS + " subscriptions", MINUTE);
    }
    TokenBucket rate =
        rates.get(
            user, absent -> new TokenBucket(maxEachMinute, MINUTE.dividedBy(maxEachMinute), now));
    Duration delay = rate.delay(now);
    if (!delay.isZero()) {
      throw busy(
          "this user is at the limit of " + maxEachMinute + " new subscriptions a minute", delay);
    }
    rate.take(now);
    put(new Slot(key, user, now.plus(ANSWER_TIMEOUT), false, null));
  }

  /** The answer to an initial SUBSCRIBE. A failure, like a fetch, has no lifetime. */
  synchronized void answered(String key, String notifierTag, Duration lifetime) {
    Slot slot = remove(key);
    if (slot != null && !notifierTag.equals(slot.notifierTag())) {
      hold(key, slot.user(), notifierTag, lifetime);
    }
  }

  /**
   * A 2xx to a refresh.
   *
   * @param user if known, gets back a slot that a restart has lost
   */
  synchronized void refreshed(
      String key, String notifierTag, Duration lifetime, @Nullable UserId user) {
    Slot slot = byKey.get(key);
    if (slot != null && slot.granted() && notifierTag.equals(slot.notifierTag())) {
      remove(key);
      hold(key, slot.user(), notifierTag, lifetime);
    } else if (slot == null && user != null && byKey.size() < MAX_SLOTS) {
      hold(key, user, notifierTag, lifetime);
    }
  }

  synchronized void ended(String key, String notifierTag) {
    Slot slot = byKey.get(key);
    if (slot != null && !slot.granted()) {
      remove(key);
      put(new Slot(key, slot.user(), slot.expiry(), false, notifierTag));
    } else if (slot != null && Objects.equals(slot.notifierTag(), notifierTag)) {
      remove(key);
    }
  }

  private void hold(String key, UserId user, String notifierTag, Duration lifetime) {
    if (!lifetime.isZero()) {
      put(new Slot(key, user, clock.instant().plus(lifetime), true, notifierTag));
    }
  }

  private void put(Slot slot) {
    byKey.put(slot.key(), slot);
    byExpiry.add(slot);
    counts.merge(slot.user(), 1, Integer::sum);
  }

  private @Nullable Slot remove(String key) {
    Slot slot = byKey.remove(key);
    if (slot != null) {
      byExpiry.remove(slot);
      counts.computeIfPresent(slot.user(), (user, count) -> count == 1 ? null : count - 1);
    }
    return slot;
  }

  /** Not 503, on which an S-CSCF would give up on this server, for every user. */
  private static SipRefusal busy(String cause, Duration wait) {
    long seconds = wait.plusSeconds(1).minusNanos(1).toSeconds();
    return new SipRefusal(486, cause, Map.of("Retry-After", Long.toString(seconds)));
  }
}
