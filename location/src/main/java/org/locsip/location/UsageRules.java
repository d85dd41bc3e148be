package org.locsip.location;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a recipient may do with a location (RFC 4119 2.2.2). Null means not stated. */
public record UsageRules(
    @Nullable Boolean retransmissionAllowed,
    @Nullable Retention retention,
    @Nullable String externalRuleset,
    @Nullable Note noteWell) {

  public static final UsageRules NONE = new UsageRules(null, null, null, null);

  /** These rules with any retention date made the same one. */
  UsageRules undated() {
    return retention instanceof Retention.Until
        ? new UsageRules(
            retransmissionAllowed, new Retention.Until(Instant.EPOCH), externalRuleset, noteWell)
        : this;
  }

  /** How long a recipient may keep the location. */
  public sealed interface Retention {

    /** When a location that is sent at {@code now} must be discarded. */
    Instant expiryFrom(Instant now);

    /** A date, as a source publishes it. */
    record Until(Instant expiry) implements Retention {
      @Override
      public Instant expiryFrom(Instant now) {
        return expiry;
      }
    }

    /** A time from when a document is sent, as the Target's rules set it (RFC 6772 6.2). */
    record For(Duration duration) implements Retention {
      @Override
      public Instant expiryFrom(Instant now) {
        long secondsLeft = Instant.MAX.getEpochSecond() - now.getEpochSecond();
        return duration.toSeconds() < secondsLeft ? now.plus(duration) : Instant.MAX;
      }
    }
  }

  /** A privacy statement for people to read. */
  public record Note(String text, @Nullable String language) {}
}
