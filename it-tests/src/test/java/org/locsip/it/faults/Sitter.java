package org.locsip.it.faults;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.locsip.it.faults.Clients.Outcome;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Xml;

/**
 * A Target that sends nothing during a fault. So nothing but a timer brings its watcher's NOTIFYs,
 * and no lost answer can excuse an entity tag that the server has forgotten.
 */
final class Sitter {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  final List<String> lost = new ArrayList<>();
  int tagsFound;

  private final Clients clients;
  private final String uri;
  private String entityTag;
  private Watching watching;

  Sitter(int number, Clients clients) {
    this.clients = clients;
    uri = "sip:sitter" + number + "@example.com";
  }

  void begin() throws InterruptedException {
    String watcher = Traveller.STRANGER;
    clients.putRules(uri, () -> Xml.ruleset(Xml.allow(watcher, "")));
    publish();
    watching =
        clients.subscribe(
            watcher,
            () -> Request.subscribe(uri, watcher).with("Event", "presence;max-interval=1"));
  }

  int notifies() {
    return watching.notifies();
  }

  /** Waits for two more than that, and gives the longest time without one since last time. */
  Duration awaitTimer(int notifiesBefore) throws InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (notifies() < notifiesBefore + 2) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("the periodic NOTIFYs of " + uri + " have stopped");
      }
      Thread.sleep(50);
    }
    return watching.takeLongestSilence();
  }

  void refreshPublication() throws InterruptedException {
    Outcome outcome =
        clients.settle(
            () -> Request.publish(uri).with("Expires", "3600").with("SIP-If-Match", entityTag));
    if (outcome.response().status() == 200) {
      entityTag = outcome.response().header("SIP-ETag");
      tagsFound++;
      return;
    }
    if (!outcome.retried()) {
      lost.add("the publication of " + uri + ": " + outcome.response().startLine());
    }
    publish();
  }

  private void publish() throws InterruptedException {
    String pidf = Xml.pidf(Xml.point(50, 20));
    Outcome outcome = clients.settle(() -> Request.publish(uri, pidf).with("Expires", "3600"));
    if (outcome.response().status() != 200) {
      throw new AssertionError("a fix is refused: " + outcome.response());
    }
    entityTag = outcome.response().header("SIP-ETag");
  }
}
