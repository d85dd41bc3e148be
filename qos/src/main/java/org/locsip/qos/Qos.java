package org.locsip.qos;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;

/**
 * The quality of location that a watcher asks for (LOCSIP 5.1.5). Each method evaluates the
 * watcher's view of a fix, never the fix itself, so that its answer reveals nothing that the rules
 * withhold.
 *
 * <p>In each, {@code requested} is when the SUBSCRIBE came.
 *
 * @param types the types that a location must have; none means any
 * @param maxAge zero asks for a fix obtained after the request
 * @param maxResponseTime how long the watcher would wait; no fix fails by being late
 */
public record Qos(
    QosClass qosClass,
    Set<LocationType> types,
    List<MaxUncertainty> maxUncertainty,
    @Nullable Duration maxAge,
    @Nullable Duration maxResponseTime,
    Set<CivicElement> requiredCivic) {

  /** What holds without a QoS document. */
  public static final Qos NONE = withoutParameters(QosClass.BEST_EFFORT);

  /** How strictly the other parameters hold (LOCSIP 5.1.5.6). */
  public enum QosClass {
    BEST_EFFORT,
    ASSURED,
    EMERGENCY
  }

  public Qos {
    types = Set.copyOf(types);
    maxUncertainty = List.copyOf(maxUncertainty);
    requiredCivic = Set.copyOf(requiredCivic);
  }

  static Qos withoutParameters(QosClass qosClass) {
    return new Qos(qosClass, Set.of(), List.of(), null, null, Set.of());
  }

  /** Whether the request is to be served first. This class never bypasses the Target's rules. */
  public boolean emergency() {
    return qosClass == QosClass.EMERGENCY;
  }

  public boolean assured() {
    return qosClass == QosClass.ASSURED;
  }

  /** Whether the view is all that was asked for, so that there is no better one to wait for. */
  public boolean isMetBy(@Nullable Fix view, Instant requested, Instant now) {
    return view != null
        && view.hasPlace()
        && (!types.contains(LocationType.GEODETIC) || view.shape() != null)
        && (!types.contains(LocationType.CIVIC) || view.civic() != null)
        && hasRequiredCivic(view)
        && drivesFilter(view, requested, now);
  }

  /** Whether the view is recent and precise enough for filters to evaluate (LOCSIP 5.2.1.4). */
  public boolean drivesFilter(Fix view, Instant requested, Instant now) {
    if (isTooOld(view, requested, now)) {
      return false;
    }
    for (MaxUncertainty limit : maxUncertainty) {
      if (!limit.isMetBy(view)) {
        return false;
      }
    }
    return true;
  }

  /**
   * What goes on to the watcher (LOCSIP 5.2.1.3): the type asked for, or at best effort the other
   * type where there is none. Null if the class is assured and the view falls short.
   */
  public @Nullable Fix deliverable(Fix view, Instant requested, Instant now) {
    if (assured() && !isMetBy(view, requested, now)) {
      return null;
    }
    boolean hasBoth = view.shape() != null && view.civic() != null;
    return hasBoth && types.size() == 1 ? view.only(types.iterator().next()) : view;
  }

  /** The first parameter that the view misses, in words for the operator. Null if it meets all. */
  public @Nullable String shortfall(Fix view, Instant requested, Instant now) {
    if (maxAge != null && isTooOld(view, requested, now)) {
      return maxAge.isZero()
          ? "a fix from after the request"
          : "a fix at most " + maxAge.toSeconds() + " s old";
    }
    for (MaxUncertainty limit : maxUncertainty) {
      if (!limit.isMetBy(view)) {
        return limit.describe();
      }
    }
    if (!hasRequiredCivic(view)) {
      return "an address with "
          + requiredCivic.stream().map(CivicElement::name).sorted().collect(joining(", "));
    } else if (types.contains(LocationType.CIVIC) && view.civic() == null) {
      return "an address";
    }
    return isMetBy(view, requested, now) ? null : "coordinates";
  }

  private boolean isTooOld(Fix view, Instant requested, Instant now) {
    return maxAge != null
        && latestMeantBy(view.timestamp())
            .isBefore(maxAge.isZero() ? requested : now.minus(maxAge));
  }

  private boolean hasRequiredCivic(Fix view) {
    for (CivicElement element : requiredCivic) {
      if (!element.isIn(view.civic())) {
        return false;
      }
    }
    return true;
  }

  /**
   * Devices truncate timestamps to seconds or milliseconds. This is the latest time that one may
   * stand for.
   */
  private static Instant latestMeantBy(Instant timestamp) {
    for (ChronoUnit tick : List.of(ChronoUnit.SECONDS, ChronoUnit.MILLIS)) {
      if (timestamp.truncatedTo(tick).equals(timestamp)) {
        return timestamp.plus(1, tick).minusNanos(1);
      }
    }
    return timestamp;
  }
}
