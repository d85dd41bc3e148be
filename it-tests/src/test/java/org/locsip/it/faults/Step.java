package org.locsip.it.faults;

import org.locsip.it.harness.Xml;

/**
 * One fix of a Target. Every step crosses the fence, and a position says which step it is, so that
 * a NOTIFY can be judged by its body alone.
 */
record Step(int target, int number) {
  static final String FENCE = Xml.enterOrExit(Xml.circle(10, 20, 500_000));

  static Step at(double latitude, double longitude) {
    return new Step(
        (int) Math.round(latitude % 10 * 1e3) - 1, (int) Math.round((longitude - 20) * 1e5));
  }

  String point() {
    double latitude = (number % 2 == 0 ? 10 : 30) + (target + 1) / 1e3;
    return Xml.point(latitude, 20 + number / 1e5);
  }
}
