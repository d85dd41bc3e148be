package org.locsip.notifier.model;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How often a subscriber wants NOTIFYs, in the spelling of LOCSIP 5.2.1.6, that of RFC 6446, or
 * both.
 *
 * @param intervals for each parameter that was given, the seconds between two NOTIFYs
 */
public record Rates(Map<Parameter, Double> intervals) {

  public static final Rates NONE = new Rates(Map.of());

  private static final double SHORTEST_PERIOD = 0.1;
  private static final Pattern SECONDS = Pattern.compile("\\d{1,10}");
  private static final Pattern PER_SECOND = Pattern.compile("\\d{1,2}(\\.\\d{1,10})?");

  /** A parameter of the Event and Subscription-State headers. */
  public enum Parameter {
    MIN_INTERVAL("min-interval"),
    MAX_INTERVAL("max-interval"),
    MAX_RATE("max-rate"),
    MIN_RATE("min-rate"),
    ADAPTIVE_MIN_RATE("adaptive-min-rate");

    private final String token;

    Parameter(String token) {
      this.token = token;
    }

    private boolean isInterval() {
      return this == MIN_INTERVAL || this == MAX_INTERVAL;
    }

    private double parse(String text) {
      if (!(isInterval() ? SECONDS : PER_SECOND).matcher(text).matches()) {
        String expected = isInterval() ? "whole seconds" : "a decimal number below 100";
        throw new IllegalArgumentException(token + " must be " + expected);
      }
      double value = Double.parseDouble(text);
      if (value == 0 && this != MIN_INTERVAL) {
        throw new IllegalArgumentException(token + " must be above 0");
      }
      return isInterval() ? value : 1 / value;
    }

    private String format(double seconds) {
      BigDecimal value =
          isInterval()
              ? BigDecimal.valueOf(seconds - 1e-9).setScale(0, RoundingMode.CEILING)
              : BigDecimal.valueOf(Math.min(1 / seconds, 99.9999999999))
                  .setScale(10, RoundingMode.HALF_UP);
      return ";" + token + "=" + value.stripTrailingZeros().toPlainString();
    }
  }

  public Rates {
    intervals = Map.copyOf(intervals);
  }

  /**
   * Reads the parameters of an Event header.
   *
   * @throws IllegalArgumentException naming the one that is wrong
   */
  public static Rates parse(Function<String, @Nullable String> parameters) {
    Map<Parameter, Double> intervals = new EnumMap<>(Parameter.class);
    for (Parameter parameter : Parameter.values()) {
      String text = parameters.apply(parameter.token);
      if (text != null) {
        intervals.put(parameter, parameter.parse(text));
      }
    }
    return intervals.isEmpty() ? NONE : new Rates(intervals);
  }

  /** The rates that will be kept to: within the operator's, and consistent (RFC 6446 5.3, 8). */
  public Rates agreed(double operatorMaxRate, Duration remaining) {
    double floor = 1 / operatorMaxRate;
    if (intervals.isEmpty() && floor == 0) {
      return NONE;
    }
    Map<Parameter, Double> agreed = new EnumMap<>(Parameter.class);
    agreed.putAll(intervals);
    double lifetime = Math.max(1, remaining.toSeconds());
    agreed.computeIfPresent(Parameter.MAX_RATE, (rate, asked) -> Math.min(asked, lifetime));
    if (floor > 0 && !agreed.containsKey(Parameter.MIN_INTERVAL)) {
      agreed.putIfAbsent(Parameter.MAX_RATE, floor);
    }
    double hold = Math.max(floor, new Rates(agreed).hold());
    agreed.replaceAll(
        (parameter, asked) ->
            parameter == Parameter.MIN_INTERVAL || parameter == Parameter.MAX_RATE
                ? hold
                : Math.max(asked, Math.max(hold, SHORTEST_PERIOD)));
    double adaptive = agreed.getOrDefault(Parameter.ADAPTIVE_MIN_RATE, 0.0);
    agreed.computeIfPresent(Parameter.MIN_RATE, (rate, asked) -> asked < adaptive ? null : asked);
    return new Rates(agreed);
  }

  /**
   * These rates with a hold of no more than that. Purely periodic NOTIFYs stay as they are, since
   * each has the present state.
   */
  public Rates holdingAtMost(Duration longest) {
    if (period(Double.POSITIVE_INFINITY, 0) <= hold()) {
      return this;
    }
    Map<Parameter, Double> shortened = new EnumMap<>(Parameter.class);
    shortened.putAll(intervals);
    for (Parameter hold : List.of(Parameter.MIN_INTERVAL, Parameter.MAX_RATE)) {
      shortened.computeIfPresent(
          hold, (name, asked) -> Math.min(asked, (double) longest.toSeconds()));
    }
    return new Rates(shortened);
  }

  /** The parameters to echo in Subscription-State, each with its semicolon. */
  public String echo() {
    StringBuilder text = new StringBuilder();
    for (Parameter parameter : Parameter.values()) {
      Double seconds = intervals.get(parameter);
      if (seconds != null) {
        text.append(parameter.format(seconds));
      }
    }
    return text.toString();
  }

  public boolean hasMaximum() {
    return hold() > 0;
  }

  /** Whether the subscriber has asked for a longer hold than the operator's rate imposes. */
  public boolean isSlowerThan(double operatorMaxRate) {
    return hold() > 1 / operatorMaxRate;
  }

  /** The least seconds between two NOTIFYs. */
  double hold() {
    return Math.max(
        intervals.getOrDefault(Parameter.MIN_INTERVAL, 0.0),
        intervals.getOrDefault(Parameter.MAX_RATE, 0.0));
  }

  /**
   * The seconds from one NOTIFY to a periodic one.
   *
   * @param recentExcess how far above the adaptive rate they have come
   * @param marginSeconds by how much to stay below the agreed interval
   */
  double period(double recentExcess, double marginSeconds) {
    double never = Double.POSITIVE_INFINITY;
    double fixed =
        Math.min(
            intervals.getOrDefault(Parameter.MAX_INTERVAL, never),
            intervals.getOrDefault(Parameter.MIN_RATE, never));
    double adaptive = adaptiveInterval() * recentExcess;
    return Math.max(Math.min(fixed, adaptive) - marginSeconds, SHORTEST_PERIOD);
  }

  double adaptiveInterval() {
    return intervals.getOrDefault(Parameter.ADAPTIVE_MIN_RATE, Double.POSITIVE_INFINITY);
  }
}
