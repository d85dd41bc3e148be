package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.dialog.SipStatus;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.Lists;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.policy.Rules;

/** A notifier with everything around it in the test's hands. Alice allows Bob everything. */
final class World {
  static final UserId ALICE = new UserId("sip:alice@example.com");
  static final UserId BOB = new UserId("sip:bob@example.com");
  static final UserId CAROL = new UserId("sip:carol@example.com");
  static final UserId PSAP = new UserId("sip:psap@example.com");

  final ManualScheduler scheduler = new ManualScheduler();
  final MemoryRecords store = new MemoryRecords();
  final List<AuditEvent> audit = new ArrayList<>();
  final List<PairEvent> pairAudit = new ArrayList<>();
  final Map<UserId, Rules> stored = new HashMap<>();
  final Map<DialogId, Subscriber> subscribers = new HashMap<>();
  final Set<UserId> followed = new HashSet<>();
  final RemoteServer remote = new RemoteServer(this);
  final RuleSource xdms = new Xdms();
  OperatorPolicy policy;
  final Map<CollectionId, FenceCollection> fences = new HashMap<>();
  final Enablers enablers;
  final List<Node> nodes = new ArrayList<>();

  /** Those of the first node, which is the only one unless the test adds more. */
  BackEnds backEnds;

  Notifier notifier;
  Lists lists;

  /** Bob's one stored list. */
  FlattenedList storedList;

  Function<List<FeedEvent>, SendResult.Kind> webhook;

  /** These two hold from the next start of a node. */
  String coreRoute;

  int maxMembers = 1_000;
  long memoryBytes = 1L << 50;
  int maxWaitingEvents = 1_000;
  boolean xdmsDown;
  boolean ruleSourceThrows;
  boolean sendersThrow;

  /** While not null, fetches read the rules at once but their answers wait here. */
  List<Runnable> delayedFetches;

  private final Map<UserId, String> tags = new HashMap<>();

  World() {
    this(Enablers.NONE);
  }

  World(Enablers enablers) {
    this(
        new OperatorPolicy(false, Set.of(PSAP), Set.of(), 100, 16, Double.POSITIVE_INFINITY, false),
        enablers);
  }

  World(OperatorPolicy policy) {
    this(policy, Enablers.NONE);
  }

  private World(OperatorPolicy policy, Enablers enablers) {
    this.policy = policy;
    this.enablers = enablers;
    stored.put(ALICE, Documents.rules(Documents.allow(BOB, Documents.EVERYTHING)));
    start();
  }

  /** As kill -9 does it. Writes that were not yet confirmed are lost. */
  void crash() {
    List.copyOf(nodes).forEach(this::kill);
    store.delayed = null;
  }

  void kill(Node node) {
    node.kill();
    nodes.remove(node);
    subscribers.values().forEach(Subscriber::lostNode);
  }

  /** Starts one more node, which takes the shards that nobody serves. */
  Node start() {
    Node node = new Node(this);
    nodes.add(node);
    adoptOrphans();
    return node;
  }

  void adoptOrphans() {
    Node first = nodes.get(0);
    notifier = first.notifier;
    lists = first.lists;
    backEnds = first.backEnds;
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      if (ownerOf(shard) == null) {
        nodes.get(shard % nodes.size()).gain(shard);
      }
    }
    scheduler.settle();
  }

  void restart() {
    crash();
    start();
  }

  /** Hands the shard of that Target or list to another node. */
  void handOver(UserId target, Node next) {
    handOver(ShardKey.of(target), next);
  }

  void handOver(ShardKey home, Node next) {
    int shard = Shards.of(home);
    ownerOf(shard).lose(shard);
    scheduler.settle();
    subscribers.values().forEach(Subscriber::lostNode);
    nodes.forEach(node -> node.write(Integer.MAX_VALUE));
    next.gain(shard);
    scheduler.settle();
  }

  Node ownerOf(int shard) {
    return nodes.stream().filter(node -> node.serves(shard)).findAny().orElse(null);
  }

  Node nodeOf(UserId target) {
    return nodeOf(ShardKey.of(target));
  }

  Node nodeOf(ShardKey home) {
    return ownerOf(Shards.of(home));
  }

  private final class Xdms implements RuleSource {
    @Override
    public CompletionStage<Rules> rules(UserId target) {
      return fetch(target);
    }

    @Override
    public Scheduler.Cancellable follow(UserId target, UserId owner) {
      followed.add(owner);
      return () -> followed.remove(owner);
    }
  }

  private CompletableFuture<Rules> fetch(UserId target) {
    if (ruleSourceThrows) {
      throw new RejectedExecutionException("full");
    }
    if (xdmsDown) {
      return CompletableFuture.failedFuture(new IOException("down"));
    }
    Rules rules = stored.getOrDefault(target, Rules.NONE);
    if (delayedFetches == null) {
      return CompletableFuture.completedFuture(rules);
    }
    CompletableFuture<Rules> later = new CompletableFuture<>();
    delayedFetches.add(() -> later.complete(rules));
    return later;
  }

  CompletableFuture<NotifyResponse> send(Notify notify, BooleanSupplier stillWanted) {
    return subscribers.get(notify.dialog().id()).receive(notify, stillWanted);
  }

  void answerFetches() {
    List<Runnable> answers = delayedFetches;
    delayedFetches = null;
    answers.forEach(Runnable::run);
    scheduler.settle();
  }

  /** As the built-in XDMS does it. The result completes when the writer would get its answer. */
  CompletableFuture<Void> putRules(UserId owner, String... rules) {
    stored.put(owner, Documents.rules(rules));
    CompletableFuture<Void> safe = rulesChanged(owner);
    nodes.forEach(node -> safe.thenRun(() -> node.feeds.documentsChanged(owner)));
    scheduler.settle();
    return safe;
  }

  CompletableFuture<Void> rulesChanged(UserId owner) {
    return CompletableFuture.allOf(
        nodes.stream()
            .map(node -> node.notifier.rulesChanged(owner))
            .toArray(CompletableFuture<?>[]::new));
  }

  static FlattenedList listOf(UserId... members) {
    return new FlattenedList(
        null, Stream.of(members).map(id -> new FlattenedList.Member(id.uri(), id, null)).toList());
  }

  /** Null deletes it. */
  void editList(UserId... members) {
    storedList = members == null ? null : listOf(members);
    nodes.forEach(node -> node.lists.listsChanged(BOB));
    nodes.forEach(node -> node.feeds.documentsChanged(BOB));
    scheduler.settle();
  }

  Subscriber watcher(UserId watcher) {
    return new Subscriber(this, watcher, ALICE);
  }

  Subscriber bob() {
    return watcher(BOB);
  }

  /** A fix of 10 m, now, at that latitude on the prime meridian. */
  Fix fix(double latitude) {
    return fix(latitude, 10);
  }

  Fix fix(double latitude, double radius) {
    return Fix.of(now(), new Shape.Circle(new Position(latitude, 0), radius));
  }

  /** Alice's phone publishes these latitudes, one a second. */
  void walk(double... latitudes) {
    walk(ALICE, latitudes);
  }

  void walk(UserId target, double... latitudes) {
    for (double latitude : latitudes) {
      pass(1);
      move(target, fix(latitude));
    }
  }

  /** Modifies the Target's one publication. Null publishes a document with no location. */
  void move(UserId target, Fix fix) {
    LocationContent content = new LocationContent(fix, List.of());
    PublishRequest publish =
        new PublishRequest(target, Set.of(target), tags.get(target), Duration.ofDays(1), content);
    nodeOf(target)
        .notifier
        .publish(publish, outcome -> tags.put(target, ((Outcome.Published) outcome).entityTag()));
    scheduler.settle();
  }

  Outcome publish(PublishRequest publish) {
    return outcomeOf(reply -> nodeOf(publish.target()).notifier.publish(publish, reply));
  }

  /** Null if the request still waits for its answer. */
  Outcome outcomeOf(Consumer<Consumer<Outcome>> request) {
    List<Outcome> outcomes = new ArrayList<>();
    request.accept(outcomes::add);
    scheduler.settle();
    assertThat(outcomes).hasSizeLessThan(2);
    return outcomes.isEmpty() ? null : outcomes.get(0);
  }

  Instant now() {
    return scheduler.now();
  }

  void pass(double seconds) {
    scheduler.advance(Duration.ofMillis(Math.round(seconds * 1_000)));
  }

  static int status(Outcome outcome) {
    if (outcome instanceof Outcome.Subscribed subscribed && subscribed.suppressed()) {
      return 204;
    }
    if (outcome instanceof Outcome.RefusedByPeer refused) {
      return refused.status();
    }
    return outcome instanceof Outcome.Refused refused ? SipStatus.of(refused.kind()) : 200;
  }
}
