package org.locsip.it.faults;

import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer;

/** One subscription as its watcher knows it: what was acknowledged, and which fixes it was sent. */
final class Watching {
  private static final Pattern POSITION = Pattern.compile("pos>(\\S+) ([^\\s<]+)");

  final String watcher;
  final Request request;

  /** For each Target, the steps whose crossings this subscription is owed. */
  private final Map<Integer, BitSet> owed = new HashMap<>();

  private final Map<Integer, BitSet> seen = new HashMap<>();
  private Message accepted;
  private int sequence = 1;
  private long lastNotify = -1;
  private int notifies;
  private long notifiedAt = System.nanoTime();
  private long longestSilence;
  private int repeats;
  private int misnumbered;
  private boolean ending;
  private String lost;

  Watching(String watcher, Request request) {
    this.watcher = watcher;
    this.request = request;
  }

  synchronized void accepted(Message response) {
    accepted = response;
  }

  synchronized boolean isLive() {
    return accepted != null && !ending;
  }

  synchronized Request refresh() {
    return RoamingPeer.inDialog(request, accepted, ++sequence)
        .with("Supported", request.header("Supported"))
        .with("Expires", request.header("Expires"));
  }

  synchronized void beginEnding() {
    ending = true;
  }

  synchronized void lose(String how) {
    lost = lost == null ? how : lost;
  }

  synchronized void notified(Message notify) {
    long now = System.nanoTime();
    longestSilence = Math.max(longestSilence, now - notifiedAt);
    notifiedAt = now;
    notifies++;
    long number = Long.parseLong(notify.header("CSeq").split(" ")[0]);
    if (number <= lastNotify) {
      // A watcher would refuse it (RFC 3261 12.2.2), but has been shown what it holds all the same.
      misnumbered++;
    }
    lastNotify = Math.max(lastNotify, number);
    if (notify.state().startsWith("terminated") && !ending) {
      lose(notify.state());
    }
    POSITION
        .matcher(notify.text())
        .results()
        .map(at -> Step.at(Double.parseDouble(at.group(1)), Double.parseDouble(at.group(2))))
        .forEach(
            step -> {
              BitSet steps = seen.computeIfAbsent(step.target(), first -> new BitSet());
              repeats += steps.get(step.number()) ? 1 : 0;
              steps.set(step.number());
            });
  }

  synchronized void owe(Step step) {
    owed.computeIfAbsent(step.target(), first -> new BitSet()).set(step.number());
  }

  synchronized BitSet seen(int target) {
    return (BitSet) seen.getOrDefault(target, new BitSet()).clone();
  }

  synchronized BitSet missed(int target) {
    BitSet missed = (BitSet) owed.getOrDefault(target, new BitSet()).clone();
    missed.andNot(seen(target));
    return missed;
  }

  /** The server merges crossings once 16 wait, or 128 for a list's member. */
  boolean isNearItsBound(int target) {
    return untold(target) >= (request.header("Supported") == null ? 12 : 120);
  }

  /** How many crossings it is owed since the last that it was sent. */
  synchronized int untold(int target) {
    BitSet missed = missed(target);
    missed.clear(0, seen(target).length());
    return missed.cardinality();
  }

  synchronized int crossingsOwed() {
    return owed.values().stream().mapToInt(BitSet::cardinality).sum();
  }

  synchronized boolean wasAccepted() {
    return accepted != null;
  }

  synchronized String howLost() {
    return accepted == null ? null : lost;
  }

  synchronized int notifies() {
    return notifies;
  }

  synchronized Duration takeLongestSilence() {
    Duration longest = Duration.ofNanos(longestSilence);
    longestSilence = 0;
    return longest;
  }

  synchronized int repeats() {
    return repeats;
  }

  synchronized int misnumbered() {
    return misnumbered;
  }

  @Override
  public String toString() {
    String kind = request.header("Require") == null ? "" : "'s list";
    return watcher + kind + " (" + request.header("Call-ID") + ")";
  }
}
