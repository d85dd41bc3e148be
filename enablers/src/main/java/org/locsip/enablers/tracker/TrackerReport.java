package org.locsip.enablers.tracker;

import org.locsip.location.Fix;

/** One of the reports in a tracker's request. */
public sealed interface TrackerReport {
  /** A fix that has been checked as a published one is. */
  record Located(Fix fix) implements TrackerReport {}

  /**
   * A report that gives no fix, however often it is sent.
   *
   * @param detail the cause in words, for the sender
   */
  record Unusable(Cause cause, String detail) implements TrackerReport {

    /** Whether it still shows that the phone is alive. */
    public boolean isHeartbeat() {
      return cause == Cause.NO_POSITION || cause == Cause.ZERO_POSITION;
    }
  }

  /** Why a report gives no fix. */
  enum Cause {
    /** A heartbeat, or a report that is marked as not valid. */
    NO_POSITION,
    /** Latitude and longitude 0, which a receiver reports before it has found itself. */
    ZERO_POSITION,
    /** An OwnTracks message that is no location. */
    OTHER_TYPE,
    MALFORMED,
    ENCRYPTED,
    TOO_LARGE
  }
}
