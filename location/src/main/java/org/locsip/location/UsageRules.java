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

  /** How long a recipient may keep the location. */
  public sealed interface Retention {
    /** A date, as a source publishes it. */
    record Until(Instant expiry) implements Retention {}

    /** A time from when a document is sent, as the Target's rules set it (RFC 6772 6.2). */
    record For(Duration duration) implements Retention {}
  }

  /** A privacy statement for people to read. */
  public record Note(String text, @Nullable String language) {}
}
