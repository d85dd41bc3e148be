package org.locsip.notifier.dialog;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.notifier.model.Event;

/**
 * An event as the Locsip-Event header spells it, such as {@code
 * 7;gap=2;exit=home;time=2030-01-01T08:00:00Z;stayed=3600}.
 */
public final class EventText {

  private static final Pattern NUMBERS =
      Pattern.compile("([1-9]\\d{0,14})(?:;gap=(\\d{1,15}))?(?=;|$)");
  private static final Pattern CROSSING =
      Pattern.compile(";(enter|exit)=([^;\\s]+);time=([^;]+)(?:;stayed=(\\d{1,15}))?(;late)?");

  private EventText() {}

  /** The crossings are left out beside an encrypted document, which has them inside. */
  public static String format(Event event, boolean withCrossings) {
    StringBuilder text = new StringBuilder().append(event.number());
    if (event.gap() > 0) {
      text.append(";gap=").append(event.gap());
    }
    for (FenceCrossing crossing : withCrossings ? event.crossings() : List.<FenceCrossing>of()) {
      text.append(crossing.entered() ? ";enter=" : ";exit=").append(crossing.fence());
      text.append(";time=").append(crossing.time());
      if (crossing.stayed() != null) {
        text.append(";stayed=").append(crossing.stayed().toSeconds());
      }
      text.append(crossing.late() ? ";late" : "");
    }
    return text.toString();
  }

  /** Null if it is malformed. */
  public static @Nullable Event parse(String text) {
    Matcher numbers = NUMBERS.matcher(text);
    if (!numbers.lookingAt()) {
      return null;
    }
    List<FenceCrossing> crossings = new ArrayList<>();
    try {
      for (Matcher it = CROSSING.matcher(text); it.find(); ) {
        Duration stayed =
            it.group(4) == null ? null : Duration.ofSeconds(Long.parseLong(it.group(4)));
        crossings.add(
            new FenceCrossing(
                it.group(2),
                it.group(1).equals("enter"),
                Instant.parse(it.group(3)),
                stayed,
                it.group(5) != null));
      }
    } catch (DateTimeException e) {
      return null;
    }
    long gap = numbers.group(2) == null ? 0 : Long.parseLong(numbers.group(2));
    return new Event(Long.parseLong(numbers.group(1)), gap, crossings);
  }
}
