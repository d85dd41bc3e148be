package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.backend.RemoteParty;
import org.locsip.notifier.backend.SubscribeSender;
import org.locsip.notifier.model.Part;

/** Another domain's Location Server, which says what the test tells it to. */
final class RemoteServer implements SubscribeSender {
  static final String DOMAIN = "far.example";

  private static final String PIDF =
      """
      <presence xmlns='urn:ietf:params:xml:ns:pidf' xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10'
       xmlns:gml='http://www.opengis.net/gml' xmlns:gs='http://www.opengis.net/pidflo/1.0'>
      <tuple><gp:geopriv><gp:location-info>%s</gp:location-info></gp:geopriv></tuple></presence>""";
  private static final RemoteParty REMOTE =
      new RemoteParty("far-tag", "sips:far.example", List.of());

  final List<Request> requests = new ArrayList<>();
  final List<Instant> times = new ArrayList<>();

  /** Its answer to each SUBSCRIBE, or 0 for none. */
  int status = 200;

  Duration retryAfter;

  /** The answer to the last SUBSCRIBE that has had none. */
  CompletableFuture<Response> unanswered;

  /** What it notifies after each 200. */
  double latitude = 50;

  /** As for a watcher with a certificate: no reason, other bytes each time, and an entity tag. */
  boolean encrypts;

  boolean bodiless;

  /** What it says of the grant, if it is a server like ours. */
  String grantTag;

  /** If set, its documents are true PIDF-LO with this in {@code location-info}. */
  String location;

  /** The Locsip-Event of its NOTIFYs. */
  String event;

  /** If set, the resource is a list, and this gives its full state. */
  Supplier<ReceivedList> list;

  /** The dialogs that it has lost, and answers with 481. */
  final Set<String> lost = new HashSet<>();

  private final World world;
  private long sequence;

  RemoteServer(World world) {
    this.world = world;
  }

  @Override
  public CompletableFuture<Response> send(Request request) {
    if (world.sendersThrow) {
      throw new IllegalStateException("broken");
    }
    requests.add(request);
    times.add(world.now());
    if (status == 0) {
      unanswered = new CompletableFuture<>();
      return unanswered;
    }
    if (lost.contains(request.id())) {
      return CompletableFuture.completedFuture(new Response(481, null, null));
    }
    if (status == 200) {
      boolean last = request.expires().isZero();
      ReceivedNotify report =
          report(DOMAIN, last ? "terminated" : "active", last ? "timeout" : null, "subscribe");
      world.scheduler.run(null, () -> deliver(request.id(), report, answer -> {}));
    }
    Duration time = status == 200 ? request.expires() : retryAfter;
    return CompletableFuture.completedFuture(new Response(status, REMOTE, time));
  }

  Request last() {
    return requests.get(requests.size() - 1);
  }

  /** Sends a NOTIFY in the latest dialog, and returns its answer. */
  int moveTo(double next, String reason) {
    latitude = next;
    return send(report(DOMAIN, "active", null, reason));
  }

  int terminate(String cause) {
    return send(report(DOMAIN, "terminated", cause, "end"));
  }

  int send(ReceivedNotify report) {
    AtomicInteger answer = new AtomicInteger();
    deliver(last().id(), report, answer::set);
    world.scheduler.settle();
    return answer.get();
  }

  /** To the node that the dialog's tag leads to, if there is one. */
  void deliver(String id, ReceivedNotify report, IntConsumer answer) {
    Node node = world.nodeOf(new UserId(id));
    if (node != null) {
      node.backEnds.receive(id, report, answer);
    }
  }

  ReceivedNotify report(String domain, String state, String cause, String reason) {
    return report(domain, state, cause, reason, list == null ? null : list.get());
  }

  ReceivedNotify report(
      String domain, String state, String cause, String reason, ReceivedList resources) {
    byte[] document =
        ("<pos>" + latitude + " 0</pos>" + (encrypts ? sequence : "")).getBytes(UTF_8);
    if (location != null) {
      document = PIDF.formatted(location).getBytes(UTF_8);
    }
    List<Part> body =
        bodiless ? List.of() : List.of(new Part("application/pidf+xml", null, document));
    return new ReceivedNotify(
        REMOTE,
        ++sequence,
        domain,
        state,
        cause,
        null,
        encrypts ? null : reason,
        event,
        encrypts ? "at" + latitude : null,
        grantTag,
        body,
        resources);
  }
}
