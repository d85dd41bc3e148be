package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;

/** Drives a filter as a subscription does. Each step returns its reasons, joined by commas. */
final class FilterDriver {

  private final Map<UserId, Fix> others = new HashMap<>();
  private Filter filter;
  private FilterState state = FilterState.INITIAL;
  private Fix current;
  private Fix lastSent;
  private Instant now = Fixes.START;
  private Observation observation;

  Duration maxAge;
  Evaluation last;

  FilterDriver(Filter filter, Fix first) {
    this.filter = filter;
    sees(first);
  }

  static FilterDriver of(String document, Fix first) throws InvalidDocumentException {
    return new FilterDriver(Documents.filter(document), first);
  }

  String sees(Fix fix) {
    observation = new Observation(fix, current, lastSent, Map.copyOf(others), maxAge, now);
    last = filter.evaluate(state, observation);
    state = last.state();
    current = fix;
    if (fix != null && (last.fired() || lastSent == null)) {
      lastSent = fix;
    }
    return String.join(",", last.reasons());
  }

  /** Sees the fix as one that was taken just now. */
  String seesFresh(Fix fix) {
    return sees(fix == null ? null : fix.at(now));
  }

  List<String> seesEach(Fix... fixes) {
    List<String> reasons = new ArrayList<>();
    for (Fix fix : fixes) {
      reasons.add(sees(fix));
    }
    return reasons;
  }

  /** Lets time pass, with no evaluation. */
  FilterDriver after(int seconds) {
    now = now.plusSeconds(seconds);
    return this;
  }

  String wakes() {
    return sees(current);
  }

  String seesOther(UserId other, Fix fix) {
    others.compute(other, (same, old) -> fix);
    return wakes();
  }

  String refreshes(String document) throws InvalidDocumentException {
    Filter next = Documents.filter(document);
    state = next.carriedOver(filter, state);
    filter = next;
    return wakes();
  }

  List<Side> sides() {
    return filter.sides(state).stream().map(RegionSide::side).toList();
  }

  String explanation() {
    return filter.explain(state, observation);
  }
}
