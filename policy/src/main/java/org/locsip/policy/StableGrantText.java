package org.locsip.policy;

import java.util.List;
import java.util.TreeMap;
import org.locsip.policy.LocationCondition.Civic;
import org.locsip.policy.LocationCondition.Geodetic;
import org.locsip.policy.LocationCondition.Place;

/** Writes what a rule grants, and for which fixes, as text that is the same in every process. */
final class StableGrantText {

  private StableGrantText() {}

  static String of(Rule rule) {
    List<List<String>> places =
        rule.locationConditions().stream()
            .map(condition -> condition.places().stream().map(StableGrantText::of).toList())
            .toList();
    return rule.grant() + " in " + places + " during " + rule.validities();
  }

  /** A prepared region and an unordered map print differently each time. */
  private static String of(Place place) {
    if (place instanceof Civic civic) {
      return new TreeMap<>(civic.wanted().elements()) + " " + civic.wanted().extensions();
    }
    return ((Geodetic) place).region().shape().toString();
  }
}
