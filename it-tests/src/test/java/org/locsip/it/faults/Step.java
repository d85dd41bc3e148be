package org.locsip.it.faults;

import java.util.List;
import java.util.regex.Pattern;
import org.locsip.it.harness.Xml;

/**
 * One fix of a Target. Every step crosses the fence, and a position says which step it is, so that
 * a NOTIFY can be judged by its body alone.
 */
record Step(int target, int number) {
  static final String FENCE = Xml.enterOrExit(Xml.circle(10, 20, 500_000));

  private static final Pattern POSITION = Pattern.compile("pos>(\\S+) ([^\\s<]+)");

  /** The steps whose positions are in this text. */
  static List<Step> in(String text) {
    return POSITION
        .matcher(text)
        .results()
        .map(at -> at(Double.parseDouble(at.group(1)), Double.parseDouble(at.group(2))))
        .toList();
  }

  static Step at(double latitude, double longitude) {
    return new Step(
        (int) Math.round(latitude % 10 * 1e3) - 1, (int) Math.round((longitude - 20) * 1e5));
  }

  /** Whether an event's text names this step's crossing, and no other. */
  boolean isToldBy(String crossings) {
    return crossings.matches((number % 2 == 0 ? "enter" : "exit") + "=1;time=[^;]+(;stayed=\\d+)?");
  }

  String point() {
    double latitude = (number % 2 == 0 ? 10 : 30) + (target + 1) / 1e3;
    return Xml.point(latitude, 20 + number / 1e5);
  }
}
