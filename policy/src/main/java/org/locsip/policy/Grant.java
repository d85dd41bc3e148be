package org.locsip.policy;

import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.shape.Shape;

/**
 * What a watcher may see of a fix (RFC 6772 6). Grants that show the same are equal.
 *
 * @param unrestricted whether the location is shown as published; its usage rules may still change
 * @param civic how much of the address a restricted grant shows
 * @param radiusMetres what a restricted grant obscures the position to; null shows no position
 */
public record Grant(
    boolean unrestricted, CivicLevel civic, @Nullable Integer radiusMetres, UsageChanges usage) {

  public static final Grant NOTHING = new Grant(false, CivicLevel.NONE, null, UsageChanges.NONE);
  public static final Grant UNRESTRICTED =
      new Grant(true, CivicLevel.FULL, null, UsageChanges.NONE);

  public Grant {
    if (unrestricted) {
      civic = CivicLevel.FULL;
      radiusMetres = null;
    }
    if (radiusMetres != null && radiusMetres < 1) {
      throw new IllegalArgumentException("a radius must be at least 1 metre");
    }
  }

  /** The watcher's view of a fix, or null if there is nothing to show. */
  public @Nullable Fix apply(Fix fix, Obscurer obscurer) {
    if (unrestricted) {
      return usage.equals(UsageChanges.NONE) ? fix : whole(fix);
    }
    // A restricted view is built from what it may hold, so a new field of Fix cannot leak.
    Shape shape = radiusMetres == null ? null : obscurer.obscure(fix, radiusMetres);
    CivicAddress address = fix.civic() == null ? null : civic.reduce(fix.civic());
    if (shape == null && address == null) {
      return null;
    }
    return new Fix(
        fix.timestamp(),
        shape,
        null,
        address,
        null,
        usage.applyToRestricted(fix.usageRules()),
        Provenance.NONE);
  }

  /** Whether it allows all that the other does, under the same usage rules. */
  public boolean covers(Grant other) {
    return other.equals(NOTHING) || (usage.equals(other.usage) && plus(other).equals(this));
  }

  /** Everything that either grant allows (RFC 4745 10.2). */
  Grant plus(Grant other) {
    if (equals(NOTHING) || other.equals(NOTHING)) {
      return equals(NOTHING) ? other : this;
    }
    return new Grant(
        unrestricted || other.unrestricted,
        civic.finer(other.civic),
        UsageChanges.combine(radiusMetres, other.radiusMetres, Math::min),
        usage.plus(other.usage));
  }

  /** No more than either grant allows. */
  Grant intersection(Grant other) {
    Integer radius;
    if (unrestricted || other.unrestricted) {
      radius = unrestricted ? other.radiusMetres : radiusMetres;
    } else if (radiusMetres == null || other.radiusMetres == null) {
      radius = null;
    } else {
      radius = Math.max(radiusMetres, other.radiusMetres);
    }
    return new Grant(
        unrestricted && other.unrestricted,
        civic.compareTo(other.civic) < 0 ? civic : other.civic,
        radius,
        usage.intersection(other.usage));
  }

  boolean showsLocation() {
    return civic != CivicLevel.NONE || radiusMetres != null;
  }

  private Fix whole(Fix fix) {
    return new Fix(
        fix.timestamp(),
        fix.shape(),
        fix.confidence(),
        fix.civic(),
        fix.motion(),
        usage.applyTo(fix.usageRules()),
        fix.provenance());
  }
}
