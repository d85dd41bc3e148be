package org.locsip.stress;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.locsip.stress.Documents.ALICE;
import static org.locsip.stress.Documents.BOB;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.rls.Lists;
import org.locsip.notifier.rls.Subject;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.Store;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;
import org.locsip.store.format.Formats;

/**
 * The notifier with its default limits, without SIP or a disk. Each record is turned into its
 * bytes, and each NOTIFY is answered at once. Every Target allows everybody.
 */
public final class Core implements Store, Cluster {
  private static final Duration LIFETIME = Duration.ofDays(1);

  private final OneThread thread = new OneThread();
  private final Notifier notifier;
  private final Lists lists;
  private final Map<Stored.Key, byte[]> disk;
  private String lastText;
  private Rules lastRules;
  private int dialogs;

  public final Map<CollectionId, FenceCollection> fences = new ConcurrentHashMap<>();
  public final MemoryBudget memory = new MemoryBudget(1L << 50, 1, Shards.COUNT);
  public long notifies;
  public long bytesStored;

  public Core() {
    this(null, target -> Documents.allow(1, ""));
  }

  /**
   * Starts with the records on that disk, if there is one, and with these rules for each Target.
   */
  public Core(Map<Stored.Key, byte[]> disk, Function<UserId, String> rules) {
    this.disk = disk;
    NotifierContext context =
        new NotifierContext(
            new OperatorPolicy(
                false, Set.of(), Set.of(), 1_000, 16, Double.POSITIVE_INFINITY, false),
            new KeyDerivation(new byte[32]),
            thread,
            new ChargingOutbox(this, thread, null),
            this,
            target -> completedFuture(read(rules.apply(target))),
            fences::get,
            Enablers.NONE,
            this::send,
            new NextHops(thread, new SimpleMeterRegistry()),
            memory,
            new EventBudget(1_000, 1_000_000, Long.MAX_VALUE, new SimpleMeterRegistry()),
            admission -> {},
            pair -> {},
            new Tracer(thread::now),
            new SimpleMeterRegistry());
    notifier = new Notifier(context);
    lists =
        new Lists(
            context,
            new ListPolicy(Users.ALL_LOCAL, true, List.of(), Map.of(), null, 1_000, false),
            notifier,
            new BackEnds(thread, request -> new CompletableFuture<>()),
            (uri, owner) -> completedFuture(Optional.empty()),
            Documents.XML);
    Map<Integer, List<Stored>> stored =
        Stream.ofNullable(disk)
            .flatMap(it -> it.values().stream())
            .map(bytes -> (Stored) Formats.read(bytes))
            .collect(Collectors.groupingBy(record -> Shards.of(record.key().home())));
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      notifier.restore(shard, stored.getOrDefault(shard, List.of()));
      lists.restore(shard, stored.getOrDefault(shard, List.of()));
    }
    pass(Duration.ZERO);
    pass(stored.isEmpty() ? Duration.ZERO : Duration.ofSeconds(5));
  }

  /** The same text gives the same object for as long as it is the last, as a cache would. */
  private Rules read(String rules) {
    try {
      if (!rules.equals(lastText)) {
        lastRules = Documents.RULES.read(Documents.bytes(Documents.ruleset(rules)));
        lastText = rules;
      }
      return lastRules;
    } catch (InvalidDocumentException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** One more subscription to Alice. The filter may be null. */
  public void subscribe(String filter) throws InvalidDocumentException {
    subscribe(ALICE, BOB, filter);
  }

  public void subscribe(UserId target, UserId watcher, String filter)
      throws InvalidDocumentException {
    SubscribeRequest asked = asked(filter);
    Dialog dialog = dialog(target, watcher);
    accepted(
        reply ->
            notifier.subscribe(dialog, target, target.uri(), Watcher.of(watcher), asked, reply));
  }

  /** Returns once the list's first state has been sent. */
  public void subscribeToList(List<UserId> members, String filter) throws InvalidDocumentException {
    UserId list = new UserId("sip:fleet@example.com");
    FlattenedList flattened =
        new FlattenedList(
            null,
            members.stream().map(id -> new FlattenedList.Member(id.uri(), id, null)).toList());
    Subject subject = new Subject(list.uri(), list, flattened, null, true);
    SubscribeRequest asked = asked(filter);
    accepted(
        reply -> lists.subscribe(dialog(list, BOB), subject, Watcher.of(BOB), 70, asked, reply));
    pass(Duration.ofSeconds(5));
  }

  /** Modifies the publication with this tag, or with null begins one. Returns its next tag. */
  public String publish(UserId target, String tag, byte[] pidf) throws InvalidDocumentException {
    LocationContent content =
        new LocationContent(Documents.FIXES.read(pidf, thread.now()).orElseThrow(), List.of());
    PublishRequest publish = new PublishRequest(target, Set.of(target), tag, LIFETIME, content);
    return ((Outcome.Published) accepted(reply -> notifier.publish(publish, reply))).entityTag();
  }

  public void pass(Duration time) {
    thread.pass(time);
  }

  private Outcome accepted(Consumer<Consumer<Outcome>> request) {
    Outcome[] outcome = new Outcome[1];
    request.accept(answer -> outcome[0] = answer);
    pass(Duration.ofMillis(1));
    if (outcome[0] == null || outcome[0] instanceof Outcome.Refused) {
      throw new IllegalStateException("the notifier answered " + outcome[0]);
    }
    return outcome[0];
  }

  private static SubscribeRequest asked(String filter) throws InvalidDocumentException {
    return new SubscribeRequest(
        LIFETIME,
        filter == null ? null : Documents.readAsBob(Documents.bytes(filter)),
        Map.of(),
        null,
        Rates.NONE,
        null,
        false,
        new SubscribeRequest.Sources(null, null),
        null);
  }

  private Dialog dialog(UserId to, UserId from) {
    String callId = new UUID(0, ++dialogs).toString();
    DialogId id = new DialogId(callId, Shards.tagIn(Shards.of(to)), "tag-" + dialogs);
    String local = "<" + to.uri() + ">;tag=" + id.localTag();
    String remote = "<" + from.uri() + ">;tag=" + id.remoteTag();
    String contact = from.uri().replace("example.com", "192.0.2.1:5060");
    return new Dialog(id, local, remote, contact, List.of(), "presence", null, null, 1, 0);
  }

  private CompletionStage<NotifyResponse> send(Notify notify, BooleanSupplier stillWanted) {
    notifies += stillWanted.getAsBoolean() ? 1 : 0;
    return completedFuture(NotifyResponse.OK);
  }

  @Override
  public CompletionStage<Void> save(Stored record) {
    byte[] bytes = Formats.write(record);
    bytesStored += bytes.length;
    if (disk != null) {
      disk.put(record.key(), bytes);
    }
    return completedFuture(null);
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    if (disk != null) {
      disk.remove(key);
    }
    return completedFuture(null);
  }

  @Override
  public CompletionStage<Optional<Stored>> read(Stored.Key key) {
    return completedFuture(Optional.empty());
  }

  @Override
  public boolean serves(int shard) {
    return true;
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    return notifier.receive(request);
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    return completedFuture(null);
  }
}
