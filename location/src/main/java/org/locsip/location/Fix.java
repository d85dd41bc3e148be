package org.locsip.location;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.shape.Shape;

/**
 * Where a Target was at one time: a shape, a civic address, or both; or only how it moved (RFC
 * 5962). What a watcher sees of a fix is again a fix, with less in it.
 *
 * @param confidence how likely the Target is within the shape, if the source stated it
 */
public record Fix(
    Instant timestamp,
    @Nullable Shape shape,
    @Nullable Confidence confidence,
    @Nullable CivicAddress civic,
    @Nullable Motion motion,
    UsageRules usageRules,
    Provenance provenance) {

  public Fix {
    if (shape == null && civic == null && motion == null) {
      throw new IllegalArgumentException("a fix needs a shape, a civic address or motion");
    }
  }

  public static Fix of(Instant timestamp, Shape shape) {
    return new Fix(timestamp, shape, null, null, null, UsageRules.NONE, Provenance.NONE);
  }

  public static Fix of(Instant timestamp, CivicAddress civic) {
    return new Fix(timestamp, null, null, civic, null, UsageRules.NONE, Provenance.NONE);
  }

  /** False for a fix that holds only motion. */
  public boolean hasPlace() {
    return shape != null || civic != null;
  }

  /**
   * Whether the two are equal but for their timestamps and retention dates, which a source moves on
   * with each fix. A retention that the rules set is a duration, and counts.
   */
  public boolean saysTheSameAs(Fix other) {
    return undated().equals(other.undated());
  }

  private Fix undated() {
    return new Fix(
        Instant.EPOCH, shape, confidence, civic, motion, usageRules.undated(), provenance);
  }

  /**
   * Without the parts that may name the Target or its device (RFC 5985 6.6): the device's id, the
   * provider, the URL of the rules, and whatever we pass on without understanding it.
   */
  public Fix withoutIdentifiers() {
    return new Fix(
        timestamp,
        shape,
        confidence,
        civic,
        motion,
        new UsageRules(
            usageRules.retransmissionAllowed(),
            usageRules.retention(),
            null,
            usageRules.noteWell()),
        new Provenance(
            null, provenance.method(), provenance.confidenceUnknown(), List.of(), List.of()));
  }

  /** The same location with another timestamp. */
  public Fix at(Instant time) {
    return new Fix(time, shape, confidence, civic, motion, usageRules, provenance);
  }

  /**
   * The Content-IDs, decoded and without angle brackets, of the {@code cid:} URLs in the document
   * written from this fix (LOCSIP 5.2.1.7.1).
   */
  public Set<String> contentIds() {
    return ContentIds.of(this);
  }

  /** The part of this fix that is of the given type, or null if it has none. */
  public @Nullable Fix only(LocationType type) {
    return switch (type) {
      case GEODETIC ->
          shape == null
              ? null
              : new Fix(timestamp, shape, confidence, null, motion, usageRules, provenance);
      case CIVIC ->
          civic == null
              ? null
              : new Fix(timestamp, null, null, civic, null, usageRules, provenance);
    };
  }
}
