package org.locsip.benchmarks.load;

import java.util.ArrayList;
import java.util.List;

/** One rate over another, both taken in each of several rounds on a machine whose speed drifts. */
final class Ratio {
  private record Round(double rate, double base) {}

  private final List<Round> rounds = new ArrayList<>();

  void add(double rate, double base) {
    rounds.add(new Round(rate, base));
  }

  /** Of the sums. A mean of each round's ratio would gain from the drift. */
  double value() {
    return rounds.stream().mapToDouble(Round::rate).sum() / bases();
  }

  /** Two standard errors of {@link #value}. Not a number after only one round. */
  double margin() {
    double value = value();
    int count = rounds.size();
    double squares =
        rounds.stream().mapToDouble(each -> Math.pow(each.rate() - value * each.base(), 2)).sum();
    return count < 2 ? Double.NaN : 2 * Math.sqrt(squares * count / (count - 1)) / bases();
  }

  private double bases() {
    return rounds.stream().mapToDouble(Round::base).sum();
  }
}
