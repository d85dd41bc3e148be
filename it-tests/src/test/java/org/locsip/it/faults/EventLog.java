package org.locsip.it.faults;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.it.harness.Event;

/** Judges the events of one Target in one subscription, by their numbers. */
final class EventLog {
  /** What can be wrong with an event that has come. */
  enum Flaw {
    /** No such crossing happened in this subscription, or it has come under another number. */
    INVENTED,
    OUT_OF_ORDER,
    GAP,
    /** Its number has been given to another event. */
    AMBIGUOUS
  }

  record Finding(Flaw flaw, String what) {}

  final List<Finding> findings = new ArrayList<>();

  /** The steps whose crossings are owed, and those that were taken as events. */
  final BitSet owed = new BitSet();

  final BitSet taken = new BitSet();

  /** The steps that may be events: from the SUBSCRIBE on, up to the fix that is being sent. */
  private final BitSet possible = new BitSet();

  private final Map<String, String> meanings = new HashMap<>();
  private final Map<String, BitSet> numbersBySeries = new HashMap<>();

  /** A block takes back what waits, so there may be gaps until an event from this step on. */
  private int blockLiftedAt;

  int repeats;

  void allow(int step) {
    possible.set(step);
  }

  void blockUntil(int step) {
    blockLiftedAt = step;
  }

  /** For every event that arrives, also one that is refused. {@code step} is null without a fix. */
  void arrived(Event event, Step step) {
    String meaning =
        event.crossings().isEmpty() ? "no crossing" : event.crossings() + " at " + step;
    String earlier = meanings.putIfAbsent(event.series() + " " + event.number(), meaning);
    if (earlier != null && !earlier.equals(meaning)) {
      findings.add(new Finding(Flaw.AMBIGUOUS, event + " at " + step + " was " + earlier));
    }
  }

  /** For an event that gets its 200. As a client does, it drops a repeat by the number alone. */
  void take(Event event, Step step) {
    BitSet numbers = numbersBySeries.computeIfAbsent(event.series(), first -> new BitSet());
    int number = Math.toIntExact(event.number());
    int expected = Math.max(1, numbers.length());
    if (numbers.get(number)) {
      repeats++;
      return;
    }
    numbers.set(number);
    String what = event + " at " + step + ", when " + expected + " was due";
    boolean afterBlock = taken.length() <= blockLiftedAt && blockLiftedAt > 0;
    if (number < expected) {
      findings.add(new Finding(Flaw.OUT_OF_ORDER, what));
    } else if ((number > expected || event.gap() > 0) && !afterBlock) {
      findings.add(new Finding(Flaw.GAP, what));
    }
    if (event.gap() > 0 && event.crossings().isEmpty()) {
      return;
    }
    if (step == null
        || !possible.get(step.number())
        || taken.get(step.number())
        || !step.isToldBy(event.crossings())) {
      findings.add(new Finding(Flaw.INVENTED, what));
      return;
    }
    if (step.number() < taken.length()) {
      findings.add(new Finding(Flaw.OUT_OF_ORDER, what));
    }
    taken.set(step.number());
  }

  BitSet missed() {
    BitSet missed = (BitSet) owed.clone();
    missed.andNot(taken);
    return missed;
  }
}
