package org.locsip.client;

import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;

/**
 * The header in which locsip numbers the events of a subscription, and names their crossings.
 *
 * @param number from 1, or 0 if the NOTIFY is no event
 * @param gap how many events before this one the server has lost
 * @param crossings in the order in which they happened
 */
record LocsipEvent(long number, long gap, List<FenceCrossing> crossings) {
  static final LocsipEvent NONE = new LocsipEvent(0, 0, List.of());

  record FenceCrossing(
      String fence,
      boolean enters,
      @Nullable Instant time,
      @Nullable Duration stayed,
      boolean late) {}

  /**
   * Reads a value such as {@code 7;gap=2;exit=work;time=2027-01-02T14:00:00Z;stayed=3600}, which
   * may be empty. A parameter that is unknown or malformed is ignored.
   */
  static LocsipEvent parse(String text) {
    String[] sections = text.replaceAll("\\s", "").split(";(?=(enter|exit)=)", -1);
    Long number = wholeNumber(sections[0].replaceFirst(";.*", ""));
    Long gap = wholeNumber(parameters(sections[0]).get("gap"));
    return new LocsipEvent(
        number == null ? 0 : number,
        gap == null ? 0 : gap,
        Arrays.stream(sections).skip(1).map(LocsipEvent::crossing).toList());
  }

  /** Of an encrypted event, only the number and the gap are outside the cipher text. */
  LocsipEvent withCrossingsOf(@Nullable String decrypted) {
    return decrypted == null ? this : new LocsipEvent(number, gap, parse(decrypted).crossings);
  }

  private static FenceCrossing crossing(String section) {
    Map<String, String> parameters = parameters(section);
    boolean enters = section.startsWith("enter");
    String name = parameters.getOrDefault(enters ? "enter" : "exit", "");
    Long stayed = wholeNumber(parameters.get("stayed"));
    return new FenceCrossing(
        PercentEncoding.decode(name).orElse(name),
        enters,
        time(parameters.getOrDefault("time", "")),
        stayed == null ? null : Duration.ofSeconds(stayed),
        parameters.containsKey("late"));
  }

  private static Map<String, String> parameters(String section) {
    Map<String, String> parameters = new HashMap<>();
    for (String parameter : section.split(";", -1)) {
      String[] pair = parameter.split("=", 2);
      parameters.put(pair[0], pair.length == 2 ? pair[1] : "");
    }
    return parameters;
  }

  private static @Nullable Long wholeNumber(@Nullable String text) {
    return text != null && text.matches("\\d{1,15}") ? Long.valueOf(text) : null;
  }

  private static @Nullable Instant time(String text) {
    try {
      return Instant.parse(text);
    } catch (DateTimeParseException e) {
      return null;
    }
  }
}
