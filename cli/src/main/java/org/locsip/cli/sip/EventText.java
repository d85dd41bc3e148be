package org.locsip.cli.sip;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.locsip.cli.common.HumanText;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Side;

/** A subscription's events in plain words. */
final class EventText {
  private static final int MAX_NAMED_OUTSIDE = 3;
  private static final Map<String, String> REASON_TEXTS =
      Map.of(
          "moved", "has moved",
          "speed", "is over the speed",
          "in-range", "is near the other Target",
          "out-of-range", "is far from the other Target",
          "changed", "has a changed address or value");

  private EventText() {}

  /** Empty where another line says it: the crossing that follows, or the command's failure. */
  static Optional<String> of(LocationEvent event, boolean assured, Instant now) {
    String words = null;
    if (event instanceof Located located) {
      boolean onlyCrossed = List.of(List.of("enter"), List.of("exit")).contains(located.reasons());
      words = onlyCrossed ? null : located(located);
    } else if (event instanceof LocationEvent.Crossing crossing) {
      words = crossing(crossing, now);
    } else if (event instanceof LocationEvent.Gap gap) {
      words = gap.target() + " has a gap: " + lost(gap.lost());
    } else if (event instanceof LocationEvent.Unknown unknown) {
      words = unknown.target() + " " + HumanText.unseen(assured);
    } else if (event instanceof LocationEvent.Pending pending) {
      words = pending.target() + " is pending: its rules or its server have not answered yet";
    } else if (event instanceof LocationEvent.Dropped dropped) {
      words = dropped.target() + " is not watched: " + reason(dropped.reason());
    } else if (event instanceof LocationEvent.Unreadable unreadable) {
      words = unreadable.target() + " cannot be read: " + unreadable.cause();
    } else if (event instanceof LocationEvent.Interrupted interrupted) {
      words = "interrupted, and trying again: " + interrupted.cause();
    } else if (event instanceof LocationEvent.Resumed) {
      words = "watching again";
    }
    return Optional.ofNullable(words);
  }

  static String reason(String reason) {
    return switch (reason) {
      case "rejected" -> "rejected by the Target's rules or an operator, or for lack of credit";
      case "noresource" -> "there is no such Target or list";
      case "removed" -> "removed from the list";
      case "unserved" -> "the list is over the server's limit";
      default -> reason;
    };
  }

  /** Its age and the stay are said only from a minute up. */
  private static String crossing(LocationEvent.Crossing crossing, Instant now) {
    String words =
        crossing.target()
            + (crossing instanceof LocationEvent.Entered ? " entered " : " left ")
            + crossing.fence();
    if (Duration.between(crossing.crossedAt(), now).toMinutes() > 0) {
      words += " " + HumanText.ago(crossing.crossedAt(), now);
    }
    if (crossing instanceof LocationEvent.Exited exited) {
      words +=
          exited
              .stayed()
              .filter(stay -> stay.toMinutes() > 0)
              .map(stay -> ", after a stay of " + HumanText.time(stay))
              .orElse("");
    }
    return words
        + ", "
        + HumanText.fix(crossing.fix())
        + (crossing.late() ? ", as late fixes show" : "");
  }

  private static String lost(long events) {
    return events == 0
        ? "events may be lost, as the subscription was made anew"
        : events + (events == 1 ? " event is lost" : " events are lost");
  }

  private static String located(Located located) {
    List<String> reasons =
        located.reasons().stream()
            .filter(REASON_TEXTS::containsKey)
            .map(REASON_TEXTS::get)
            .toList();
    List<String> parts = new ArrayList<>();
    parts.add(
        (reasons.isEmpty() ? "is " : String.join(", ", reasons) + " and is ")
            + HumanText.fix(located.fix()));
    List<String> inside = fences(located, Side.INSIDE);
    List<String> outside = fences(located, Side.OUTSIDE);
    if (!inside.isEmpty()) {
      parts.add("inside " + String.join(" and ", inside));
    }
    if (outside.size() > MAX_NAMED_OUTSIDE) {
      parts.add("outside " + outside.size() + " fences");
    } else if (!outside.isEmpty()) {
      parts.add("outside " + String.join(" and ", outside));
    }
    return located.target() + " " + String.join(", ", parts);
  }

  private static List<String> fences(Located located, Side side) {
    return located.sides().keySet().stream()
        .filter(name -> located.sides().get(name) == side)
        .toList();
  }
}
