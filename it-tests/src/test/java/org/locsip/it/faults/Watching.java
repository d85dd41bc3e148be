package org.locsip.it.faults;

import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.it.harness.Event;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer;

/** One subscription as its watcher knows it: what was acknowledged, and which fixes it was sent. */
final class Watching {
  /** What was owed at some moment. */
  interface Mark {
    /** Whether all that has come, or has been overtaken and so never will. */
    boolean isReached();
  }

  final String watcher;
  final Request request;
  private final String path;

  /** By Target. */
  private final Map<Integer, EventLog> logs = new HashMap<>();

  /** For each Target, the steps whose positions have come, in an event or not. */
  private final Map<Integer, BitSet> seen = new HashMap<>();

  private Message accepted;
  private int refreshes;
  private long lastNotify = -1;
  private int notifies;
  private long notifiedAt = System.nanoTime();
  private long longestSilence;
  private int misnumbered;
  private boolean ending;
  private String lost;

  Watching(String watcher, Request request, String path) {
    this.path = path;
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
    return RoamingPeer.refresh(request, accepted, ++refreshes);
  }

  synchronized void beginEnding() {
    ending = true;
  }

  synchronized void lose(String how) {
    lost = lost == null ? how : lost;
  }

  /** Returns the status to answer with, which is {@code intended} unless the CSeq is too low. */
  synchronized int notified(Message notify, int intended) {
    long now = System.nanoTime();
    longestSilence = Math.max(longestSilence, now - notifiedAt);
    notifiedAt = now;
    notifies++;
    long number = Long.parseLong(notify.header("CSeq").split(" ")[0]);
    // A watcher refuses it (RFC 3261 12.2.2), but has been shown what it holds all the same.
    boolean stale = number <= lastNotify;
    misnumbered += stale ? 1 : 0;
    int status = stale ? 500 : intended;
    lastNotify = Math.max(lastNotify, number);
    if (notify.state().startsWith("terminated") && !ending) {
      lose(notify.state());
    }
    for (Step step : Step.in(notify.text())) {
      seen.computeIfAbsent(step.target(), first -> new BitSet()).set(step.number());
    }
    for (Event event : Event.in(notify)) {
      Step step = Step.in(event.document()).stream().findFirst().orElse(null);
      EventLog log =
          log(Traveller.numberIn(event.series().isEmpty() ? request.header("To") : event.series()));
      log.arrived(event, step);
      if (status == 200) {
        log.take(event, step);
      }
    }
    return status;
  }

  /** Before the fix is sent: it may be told as a crossing. */
  synchronized void allow(Step step) {
    log(step.target()).allow(step.number());
  }

  /** Once the fix is acknowledged: it must be told. */
  synchronized void owe(Step step) {
    log(step.target()).owed.set(step.number());
  }

  synchronized void blockUntil(int target, int step) {
    log(target).blockUntil(step);
  }

  synchronized BitSet seen(int target) {
    return (BitSet) seen.getOrDefault(target, new BitSet()).clone();
  }

  synchronized BitSet missed(int target) {
    return log(target).missed();
  }

  /** Whether the last crossing that it is owed has come. */
  synchronized boolean isUpToDate(int target) {
    return log(target).taken.length() >= log(target).owed.length();
  }

  synchronized Mark mark() {
    Map<EventLog, Integer> due = new HashMap<>();
    logs.values().forEach(log -> due.put(log, log.owed.length()));
    return () -> hasTaken(due);
  }

  private synchronized boolean hasTaken(Map<EventLog, Integer> due) {
    return due.keySet().stream().allMatch(log -> log.taken.length() >= due.get(log));
  }

  synchronized List<String> findings(EventLog.Flaw flaw) {
    return logs.values().stream()
        .flatMap(log -> log.findings.stream())
        .filter(finding -> finding.flaw() == flaw)
        .map(finding -> this + ": " + finding.what())
        .toList();
  }

  synchronized int crossingsOwed() {
    return logs.values().stream().mapToInt(log -> log.owed.cardinality()).sum();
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
    return logs.values().stream().mapToInt(log -> log.repeats).sum();
  }

  synchronized int misnumbered() {
    return misnumbered;
  }

  private EventLog log(int target) {
    return logs.computeIfAbsent(target, first -> new EventLog());
  }

  @Override
  public String toString() {
    String kind = request.header("Require") == null ? "" : "'s list";
    return watcher + kind + " (" + path + ", " + request.header("Call-ID") + ")";
  }
}
