package org.locsip.notifier.inspect;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One line of a trace.
 *
 * @param time for a request, when it arrived, although its line is written with its answer
 * @param target the Target or list, if the line is about one
 * @param callId the SIP Call-ID, or the id of an application's subscription
 */
public record TraceLine(
    Instant time,
    Kind kind,
    @Nullable String target,
    @Nullable String watcher,
    @Nullable String callId,
    String text) {

  /** What a line tells of. */
  public enum Kind {
    REQUEST,
    DECISION,
    DELIVERY,
    /** The trace itself: how it starts, and what it has missed. */
    NOTE
  }

  public static TraceLine note(Instant time, String text) {
    return new TraceLine(time, Kind.NOTE, null, null, null, text);
  }
}
