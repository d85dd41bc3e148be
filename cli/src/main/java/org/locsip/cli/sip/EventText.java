package org.locsip.cli.sip;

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
  static Optional<String> of(LocationEvent event, boolean assured) {
    String words = null;
    if (event instanceof Located located) {
      boolean onlyCrossed = List.of(List.of("enter"), List.of("exit")).contains(located.reasons());
      words = onlyCrossed ? null : located(located);
    } else if (event instanceof LocationEvent.Entered entered) {
      words =
          "%s entered %s, %s"
              .formatted(entered.target(), entered.fence(), HumanText.fix(entered.fix()));
    } else if (event instanceof LocationEvent.Exited exited) {
      words =
          "%s left %s, %s".formatted(exited.target(), exited.fence(), HumanText.fix(exited.fix()));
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
      case "rejected" -> "rejected by the Target's rules or an operator";
      case "noresource" -> "there is no such Target or list";
      case "removed" -> "removed from the list";
      case "unserved" -> "the list is over the server's limit";
      default -> reason;
    };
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
