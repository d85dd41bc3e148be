package org.locsip.cli.demo;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Text;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationEvent.Located;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Puts the demo's NOTIFYs into plain words, and counts them. It knows only what they say. */
final class NotifyPrinter {
  /** For each watcher. A track of many laps would otherwise scroll the earlier output away. */
  static final int MAX_LINES = 20;

  private static final class WatcherProgress {
    int notifies;
    @Nullable Position last;
  }

  private final PrintWriter out;
  private final Instant start;
  private final Map<DemoUser, WatcherProgress> progress = new EnumMap<>(DemoUser.class);

  /** The fixes are dated one second apart, from {@code start}, so a timestamp names its fix. */
  NotifyPrinter(PrintWriter out, Instant start) {
    this.out = out;
    this.start = start;
  }

  /**
   * A crossing is described from the location that comes with it, so that each NOTIFY is one line.
   */
  void print(DemoUser watcher, LocationEvent event) {
    WatcherProgress before = progress.computeIfAbsent(watcher, unused -> new WatcherProgress());
    if (event instanceof LocationEvent.Ended ended) {
      before.notifies++;
      line("", watcher, "the server ends the subscription: " + ended.reason());
    } else if (event instanceof LocationEvent.Unknown) {
      before.notifies++;
      line("", watcher, "Alice's location is unknown");
    } else if (event instanceof Located located && located.fix().shape() != null) {
      // The demo refreshes only to learn that nothing more is on its way.
      if (before.notifies == 0 || !located.reasons().equals(List.of("subscribe"))) {
        print(watcher, located, located.fix().shape(), before);
      }
    }
  }

  private void print(DemoUser watcher, Located located, Shape shape, WatcherProgress before) {
    int lines = watcher == DemoUser.BLOCKED_LATER ? 1 : MAX_LINES;
    if (++before.notifies <= lines) {
      line(number(located.fix()), watcher, describe(located, shape, before.last));
      before.last = Geodesy.centroid(shape);
    } else if (before.notifies == lines + 1) {
      line(number(located.fix()), watcher, "(hears this too; from here on, counted but not shown)");
    }
  }

  int notifies(DemoUser watcher) {
    return progress.getOrDefault(watcher, new WatcherProgress()).notifies;
  }

  void line(String when, DemoUser who, String what) {
    out.printf("  %-8s %-6s %s%n", when, who, Text.oneLine(what));
  }

  private String number(Fix fix) {
    return "fix " + (Duration.between(start, fix.timestamp()).toSeconds() + 1);
  }

  private static String describe(Located located, Shape shape, @Nullable Position last) {
    Position centre = Geodesy.centroid(shape);
    String place = HumanText.place(centre);
    List<String> reasons = located.reasons();
    String side =
        located.sides().values().stream()
            .findFirst()
            .map(Enum::name)
            .orElse("")
            .toLowerCase(Locale.ROOT);
    if (reasons.contains("enter") && reasons.contains("exit")) {
      return "Alice has crossed the fence both ways, and is now " + side;
    } else if (reasons.contains("enter")) {
      return "Alice has entered the fence, at " + place;
    } else if (reasons.contains("exit")) {
      return "Alice has left the fence, at " + place;
    } else if (!side.isEmpty()) {
      return "Alice is " + side + " the fence";
    } else if (shape instanceof Shape.Circle circle) {
      return "Alice is somewhere within " + HumanText.distance(circle.radius()) + " of " + place;
    } else if (last != null && reasons.contains("moved")) {
      return "Alice has moved "
          + HumanText.distance(Geodesy.distance(last, centre))
          + ", to "
          + place;
    }
    return "Alice is at " + place;
  }
}
