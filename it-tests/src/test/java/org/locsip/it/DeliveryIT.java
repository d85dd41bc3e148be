package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.RoamingPeer.Transport.TCP;
import static org.locsip.it.harness.RoamingPeer.Transport.UDP;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Event;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer;
import org.locsip.it.harness.RoamingPeer.Transport;
import org.locsip.it.harness.TlsLine;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/**
 * Crossings reach a watcher who refuses them, hangs up, is away or is slow, both directly and
 * through Kamailio. The cases mostly wait, so all run side by side.
 */
class DeliveryIT extends OnTheWire {
  private static final Certificates AUTHORITY = new Certificates();
  private static final int NEAR_TLS = Ports.free();
  private static final int FAR_TLS = Ports.free();
  private static final String ALLOW_ALL = "locsip.policy.default=allow";
  private static final String FENCE = Xml.triggers(Xml.enterOrExit(circle(2, 0, 1_000)));

  /** Above a transaction's timeout and the longest pause between two tries together. */
  private static final Duration PATIENCE = Duration.ofSeconds(75);

  /** The way between the watcher and the server. Each has a scripted server of another domain. */
  private enum Way {
    DIRECT,
    KAMAILIO;

    final int scriptedPort = Ports.free();

    String scriptedDomain() {
      return "scripted" + ordinal() + ".example";
    }
  }

  /** What is watched. */
  private enum Subject {
    TARGET(false, false),
    MEMBER(true, false),
    FAR_TARGET(false, true),
    FAR_MEMBER(true, true);

    final boolean inList;
    final boolean isFar;

    Subject(boolean inList, boolean isFar) {
      this.inList = inList;
      this.isFar = isFar;
    }
  }

  private interface Case {
    void run(Watcher watcher) throws Exception;
  }

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<DynamicTest> verdicts = new ArrayList<>();
  private final List<AutoCloseable> started = new CopyOnWriteArrayList<>();
  private Future<Kamailio> core;
  private Future<Peer> farPhones;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    StringBuilder peers = new StringBuilder("far.example=sips:127.0.0.1:" + FAR_TLS);
    for (Way way : Way.values()) {
      peers.append("," + way.scriptedDomain() + "=sips:127.0.0.1:" + way.scriptedPort);
    }
    return WildFly.ear(settings("example.com", NEAR_TLS, peers.toString()).toArray(String[]::new));
  }

  private static List<String> settings(String domain, int tlsPort, String peers) {
    List<String> settings = new ArrayList<>(AUTHORITY.issue(domain).settings(tlsPort));
    settings.addAll(
        List.of(ALLOW_ALL, "locsip.local.domains=" + domain, "locsip.peer.domains=" + peers));
    return settings;
  }

  @AfterEach
  void stop() throws Exception {
    threads.shutdownNow();
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  @TestFactory
  List<DynamicTest> everyCrossingArrives(@TempDir Path scratch) {
    List<String> far = settings("far.example", FAR_TLS, "example.com=sips:127.0.0.1:" + NEAR_TLS);
    core = threads.submit(() -> keep(new Kamailio(scratch, "bob")));
    farPhones = threads.submit(() -> keep(Peer.udpTo(keep(new OtherServer(far)).sipPort)));
    for (Subject subject : Subject.values()) {
      for (int status : List.of(500, 502, 503, 486)) {
        start(subject + " refused with " + status, UDP, bob -> refuses(bob, subject, status));
      }
      start(subject + " hung up on", TCP, bob -> refuses(bob, subject, RoamingPeer.HANG_UP));
      start(subject + " while away for 60 s", UDP, bob -> isAway(bob, subject, 60));
      start(subject + " while away for 10 s", TCP, bob -> isAway(bob, subject, 10));
      start(subject + " after a restart elsewhere", UDP, bob -> restarts(bob, subject));
    }
    start("40 crossings for a slow watcher", UDP, this::isSlow);
    start("a far server that is busy, then bodiless", UDP, this::watchesAScriptedServer);
    start("adaptive-min-rate=10", UDP, bob -> asksForARate(bob, "adaptive-min-rate=10", 100));
    start("min-rate=2", UDP, bob -> asksForARate(bob, "min-rate=2", 500));
    return verdicts;
  }

  private void refuses(Watcher bob, Subject subject, int status) throws Exception {
    Target target = bob.watch(subject);
    bob.refusals.add(status);
    target.cross(2);
    bob.assertIsTold(target);
    assertThat(bob.refused).as("what was refused").containsExactly(target.crossings.get(0));
  }

  private void isAway(Watcher bob, Subject subject, int seconds) throws Exception {
    Target target = bob.watch(subject);
    bob.goAway();
    for (int i = 0; i < 4; i++) {
      target.cross(1);
      Thread.sleep(seconds * 250L);
    }
    bob.agent.reopen();
    bob.assertIsTold(target);
  }

  private void restarts(Watcher bob, Subject subject) throws Exception {
    Target target = bob.watch(subject);
    bob.goAway();
    target.cross(4);
    bob.agent.reopenOnAnotherPort();
    Instant refreshed = Instant.now();
    bob.refresh();
    bob.assertIsTold(target);
    assertThat(Instant.now())
        .as("before the old NOTIFY times out")
        .isBefore(refreshed.plusSeconds(25));
  }

  private void isSlow(Watcher bob) throws Exception {
    Target target = bob.watch(Subject.TARGET);
    bob.answerAfter = Duration.ofMillis(200);
    for (int i = 0; i < 40; i++) {
      target.cross(1);
      Thread.sleep(50);
    }
    bob.assertIsTold(target);
  }

  private void watchesAScriptedServer(Watcher bob) throws Exception {
    String fay = "sip:fay@" + bob.way.scriptedDomain();
    try (ServerSocket listener =
        TlsLine.listen(AUTHORITY.issue(bob.way.scriptedDomain()).context(), bob.way.scriptedPort)) {
      bob.subscribe(Request.subscribeToList(BOB).asking(Xml.list(fay)));
      try (TlsLine far = TlsLine.accept(listener)) {
        far.take(486, "Retry-After: 2");
        Message again = far.take(200, "Expires: 600");
        Request bodiless =
            new Request("NOTIFY", again.header("Contact").replaceAll("^<|>.*", ""), fay)
                .with("To", again.header("From"))
                .with("Call-ID", again.header("Call-ID"))
                .with("Event", "presence")
                .with("Subscription-State", "active;expires=600");
        assertThat(far.send(bodiless).status()).isEqualTo(200);
        Message shown = bob.next(notify -> !notify.text().contains("state=\"pending\""));
        assertThat(shown.text()).contains("state=\"active\"", "entity=\"" + fay + "\"");
        assertThat(shown.hasLocation()).isFalse();
      }
    }
  }

  /** By the median, which a stall of the machine does not move. Timers tick every 10 ms. */
  private void asksForARate(Watcher bob, String rate, int intervalMillis) throws Exception {
    farPhones.get(); // The start of that server takes all the processors.
    Thread.sleep(15_000);
    bob.subscribe(Request.subscribe(newUser(), BOB).with("Event", "presence;" + rate));
    for (int i = 0; i < 15_000 / intervalMillis; i++) {
      bob.next(any -> true);
    }
    List<Long> times = List.copyOf(bob.arrivalNanos);
    int span = 5;
    double[] intervals =
        IntStream.range(span, times.size())
            .mapToDouble(i -> (times.get(i) - times.get(i - span)) / 1e6 / span)
            .sorted()
            .toArray();
    assertThat(intervals[intervals.length / 2])
        .isBetween(intervalMillis * 0.9, intervalMillis + 2.0);
  }

  private void start(String name, Transport transport, Case test) {
    for (Way way : Way.values()) {
      Future<?> running =
          threads.submit(
              () -> {
                test.run(new Watcher(way, transport));
                return null;
              });
      verdicts.add(
          DynamicTest.dynamicTest(name + ", " + way, () -> join(name + ", " + way, running)));
    }
  }

  /** Without Kamailio, the cause skips the test. */
  private static void join(String name, Future<?> running) throws Throwable {
    try {
      running.get();
    } catch (ExecutionException failed) {
      Throwable cause = failed.getCause();
      throw cause instanceof ExecutionException ofSetUp
          ? ofSetUp.getCause()
          : new AssertionError(name + ": " + cause, cause);
    }
  }

  private <T extends AutoCloseable> T keep(T resource) {
    started.add(resource);
    return resource;
  }

  /** A Target that starts outside the fence, and crosses it with each further fix. */
  private static final class Target {
    /** As their events must name them. */
    final List<String> crossings = new ArrayList<>();

    private final Publisher phone;
    private Instant time = Instant.now().truncatedTo(ChronoUnit.SECONDS).minusSeconds(60);

    Target(Peer peer, String uri) {
      phone = new Publisher(peer, uri);
      phone.publish(Xml.pidf(point(2.1, 0), time));
    }

    void cross(int times) {
      for (int i = 0; i < times; i++) {
        boolean enters = crossings.size() % 2 == 0;
        time = time.plusSeconds(1);
        phone.publish(Xml.pidf(point(enters ? 2 : 2.1, 0), time));
        String crossing = enters ? "enter=1;time=" + time : "exit=1;time=" + time + ";stayed=1";
        crossings.add(crossings.size() + 1 + ";" + crossing);
      }
    }
  }

  /** Bob, with one subscription on a port of its own. */
  private final class Watcher {
    final Way way;
    final RoamingPeer agent;

    /** The answers to the next NOTIFYs that are events. */
    final Queue<Integer> refusals = new ConcurrentLinkedQueue<>();

    final List<String> refused = new CopyOnWriteArrayList<>();
    final List<Long> arrivalNanos = new CopyOnWriteArrayList<>();
    volatile Duration answerAfter = Duration.ZERO;
    private final BlockingQueue<Message> taken = new LinkedBlockingQueue<>();
    private final int serverPort;
    private Request first;
    private Message accepted;
    private int refreshes;

    Watcher(Way way, Transport transport) throws Exception {
      this.way = way;
      serverPort = way == Way.DIRECT ? WildFly.SIP_PORT : core.get().accessPort;
      agent = keep(new RoamingPeer(transport, this::notified));
    }

    /** Returns once he has been shown where it is. */
    Target watch(Subject subject) throws Exception {
      String uri = subject.isFar ? newUser().replace("example.com", "far.example") : newUser();
      Target target = new Target(subject.isFar ? farPhones.get() : peer, uri);
      subscribe(
          subject.inList
              ? Request.subscribeToList(BOB).asking(Xml.list(uri), FENCE)
              : Request.subscribe(uri, BOB).asking(FENCE));
      next(Message::hasLocation);
      return target;
    }

    void subscribe(Request request) throws InterruptedException {
      first = request;
      accepted = ok(request);
    }

    void refresh() throws InterruptedException {
      ok(RoamingPeer.refresh(first, accepted, ++refreshes));
    }

    /** After a round trip, so that his answer to the first NOTIFY has been sent. */
    void goAway() throws IOException, InterruptedException {
      refresh();
      next(Message::hasLocation);
      agent.close();
    }

    /** Each of its crossings comes, in order and without a gap. One may come twice in a row. */
    void assertIsTold(Target target) throws InterruptedException {
      List<String> told = new ArrayList<>();
      while (told.size() < target.crossings.size()) {
        for (String event : textsOf(next(notify -> !Event.in(notify).isEmpty()))) {
          if (told.isEmpty() || !event.equals(told.get(told.size() - 1))) {
            told.add(event);
          }
        }
        assertThat(target.crossings).startsWith(told.toArray(String[]::new));
      }
    }

    Message next(Predicate<Message> wanted) throws InterruptedException {
      while (true) {
        Message notify = taken.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        assertThat(notify).as("a NOTIFY").isNotNull();
        assertThat(notify.state()).doesNotStartWith("terminated");
        if (wanted.test(notify)) {
          return notify;
        }
      }
    }

    private Message ok(Request request) throws InterruptedException {
      Message response = agent.send(serverPort, request, Duration.ofSeconds(32)).orElseThrow();
      assertThat(response.status()).as("%s", response).isEqualTo(200);
      return response;
    }

    private int notified(Message notify) {
      arrivalNanos.add(System.nanoTime());
      LockSupport.parkNanos(answerAfter.toNanos());
      List<String> events = textsOf(notify);
      if (!events.isEmpty() && !refusals.isEmpty()) {
        refused.addAll(events);
        return refusals.remove();
      }
      taken.add(notify);
      return 200;
    }

    private static List<String> textsOf(Message notify) {
      return Event.in(notify).stream().map(Event::text).toList();
    }
  }
}
