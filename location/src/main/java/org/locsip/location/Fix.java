package org.locsip.location;

import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.shape.Shape;

/**
 * Where a Target was at one time: a shape, a civic address, or both. What a watcher sees of a fix
 * is again a fix, with less in it.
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
    if (shape == null && civic == null) {
      throw new IllegalArgumentException("a fix needs a shape or a civic address");
    }
  }

  public static Fix of(Instant timestamp, Shape shape) {
    return new Fix(timestamp, shape, null, null, null, UsageRules.NONE, Provenance.NONE);
  }

  public static Fix of(Instant timestamp, CivicAddress civic) {
    return new Fix(timestamp, null, null, civic, null, UsageRules.NONE, Provenance.NONE);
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
