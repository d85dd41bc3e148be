package org.locsip.notifier.xcapdiff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.MemoryRecords;
import org.locsip.notifier.dialog.DialogSink;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.policy.Watcher;

class DiffNotifierTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final Set<Selection> HOME = Set.of(new Selection.Collection(null, ALICE));
  private static final URI ROOT = URI.create("http://xcap.example.com/");

  private final ManualScheduler time = new ManualScheduler();
  private final Map<DocumentId, String> etags = new HashMap<>();
  private final Deque<Notify> sent = new ArrayDeque<>();
  private final List<Outcome> outcomes = new ArrayList<>();
  private CompletableFuture<Void> xdms = CompletableFuture.completedFuture(null);
  private CompletableFuture<NotifyResponse> answer = answering(200);
  private DialogId dialog;
  private String priority;
  private long sequence = 1;

  private final MemoryRecords store = new MemoryRecords();
  private DiffNotifier notifier = newNotifier();

  private DiffNotifier newNotifier() {
    return new DiffNotifier(
        new DiffContext(
            ROOT,
            new KeyDerivation(new byte[32])::entityTag,
            time,
            store,
            MemoryRecords.ampleMemory(),
            selections -> {
              List<SelectedResource> found =
                  etags.keySet().stream()
                      .filter(id -> selections.stream().anyMatch(it -> it.covers(id)))
                      .map(id -> SelectedResource.document(id.name(), etags.get(id)))
                      .toList();
              return xdms.thenApply(answered -> found);
            },
            new DialogSink(
                (notify, stillWanted) -> {
                  assertThat(stillWanted.getAsBoolean()).isTrue();
                  DiffSubscription stored =
                      (DiffSubscription) store.records.get(keyOf(notify.dialog().id()));
                  if (stored != null) {
                    assertThat(stored.dialog().reservedSequence())
                        .isGreaterThanOrEqualTo(notify.sequence());
                  }
                  sent.add(notify);
                  return answer;
                },
                new NextHops(time, new SimpleMeterRegistry()),
                false),
            (user, cause) -> {}));
  }

  @Test
  void aChangeDuringTheFirstReadingIsNotLost() {
    put("index", "1");
    xdms = new CompletableFuture<>();
    subscribe(600, null);
    put("index", "2");
    xdms.complete(null);
    time.settle();
    assertThat(body()).contains("sel=\"index\" new-etag=\"1\"");
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"2\"");
    assertThat(sent).isEmpty();
  }

  @Test
  void theFirstChangeIsNotifiedAtOnceAndTheNextOnesTogetherASecondLater() {
    started();
    put("index", "2");
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"2\"");
    put("index", "3");
    put("index", "4");
    time.advance(ofMillis(999));
    assertThat(sent).isEmpty();
    time.advance(ofMillis(1));
    assertThat(body()).contains("previous-etag=\"2\" new-etag=\"4\"");
  }

  @Test
  void nothingFollowsANotifyUntilItIsAnsweredAndABusySubscriberMissesNothing() {
    started();
    CompletableFuture<NotifyResponse> busy = new CompletableFuture<>();
    answer = busy;
    put("index", "2");
    put("index", "3");
    time.advance(ofSeconds(5));
    assertThat(body()).contains("new-etag=\"2\"");
    assertThat(sent).isEmpty();
    answer = answering(200);
    busy.complete(new NotifyResponse(503, null, null));
    time.advance(ofSeconds(1));
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"3\"");
  }

  @Test
  void aChangeWhoseNewsWasLostIsFoundWhenAnythingMayHaveChanged() {
    started();
    etags.put(new DocumentId("lists", ALICE, "index"), "2");
    notifier.revalidateAll();
    time.advance(ofSeconds(1));
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"2\"");
  }

  @Test
  void aFailedNotifyEndsTheSubscription() {
    started();
    answer = answering(400);
    put("index", "2");
    assertThat(refresh(600, null, null)).isEqualTo(Outcome.Refused.NO_SUCH_DIALOG);
    assertThat(notifier.find(dialog)).isNull();
  }

  @Test
  void itEndsWhenItsTimeIsUp() {
    started();
    time.advance(ofSeconds(500));
    refresh(200, null, null);
    assertThat(sent.remove().state()).isEqualTo("active;expires=200");
    time.advance(ofSeconds(199));
    assertThat(sent).isEmpty();
    time.advance(ofSeconds(1));
    assertThat(sent.remove().state()).isEqualTo("terminated;reason=timeout");
    put("index", "2");
    assertThat(sent).isEmpty();
    assertThat(notifier.find(dialog)).isNull();
  }

  @Test
  void aBriefFailureOfTheXdmsIsBridgedAndALongOneEndsIt() {
    started();
    xdms = CompletableFuture.failedFuture(new IOException("down"));
    put("index", "2");
    xdms = CompletableFuture.completedFuture(null);
    time.advance(ofSeconds(1));
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"2\"");
    xdms = CompletableFuture.failedFuture(new IOException("down"));
    put("index", "3");
    time.advance(ofSeconds(10));
    assertThat(sent)
        .extracting(Notify::state)
        .containsExactly("terminated;reason=probation;retry-after=5");
  }

  @Test
  void aTagHoldsOnlyForTheSameListAndState() {
    String tag = started();
    assertThat(refresh(600, HOME, tag)).isEqualTo(new Outcome.Subscribed(ofSeconds(600), true));
    assertThat(sent).isEmpty();
    refresh(600, Set.of(new Selection.Collection("lists", ALICE)), tag);
    assertThat(body()).contains("sel=\"index\" new-etag=\"1\"");
    subscribe(0, tag);
    assertThat(sent.remove().body()).isEmpty();
    put("index", "2");
    sent.clear();
    subscribe(0, tag);
    assertThat(body()).contains("sel=\"index\" new-etag=\"2\"");
  }

  @Test
  void aStarPausesUntilARefreshWithoutIt() {
    String tag = started();
    assertThat(refresh(600, null, "*")).isEqualTo(new Outcome.Subscribed(ofSeconds(600), true));
    put("index", "2");
    time.advance(ofSeconds(5));
    assertThat(sent).isEmpty();
    refresh(600, null, tag);
    assertThat(body()).contains("sel=\"index\" new-etag=\"2\"");
  }

  @Test
  void aReadingForTheOldListIsNotNotifiedAfterANewOne() {
    started();
    xdms = new CompletableFuture<>();
    put("index", "2");
    refresh(600, Set.of(new Selection.Collection("rules", ALICE)), null);
    xdms.complete(null);
    time.advance(ofSeconds(5));
    assertThat(body()).doesNotContain("index");
    assertThat(sent).isEmpty();
  }

  @Test
  void aRefreshCannotAddAnotherUsersDocuments() {
    etags.put(new DocumentId("lists", BOB, "secret"), "9");
    started();
    refresh(600, Set.of(new Selection.Collection(null, BOB)), null);
    assertThat(body()).doesNotContain("secret");
  }

  @Test
  void aUsersSubscriptionsAreBoundedAndAnEndedOneMakesRoom() {
    for (int i = 0; i < 32; i++) {
      assertThat(subscribe(600, null)).isInstanceOf(Outcome.Subscribed.class);
    }
    assertThat(subscribe(600, null).toString()).contains("BUSY", "limit of 32");
    time.advance(ofSeconds(600));
    assertThat(subscribe(600, null)).isInstanceOf(Outcome.Subscribed.class);
  }

  @Test
  void whatDoesNotFitInOneNotifyFollowsInTheNext() {
    for (int i = 0; i < 100; i++) {
      put(i + "x".repeat(1_000), "1");
    }
    subscribe(600, null);
    time.advance(ofSeconds(10));
    List<String> bodies = List.of(body(), body());
    assertThat(sent).isEmpty();
    assertThat(bodies).allMatch(body -> body.length() <= 60_000);
    assertThat(String.join("", bodies).lines().filter(line -> line.contains("new-etag")))
        .hasSize(100)
        .doesNotHaveDuplicates();
  }

  @Test
  void contentsGiveWayBeforeNames() {
    String large = "<a>" + "x".repeat(40_000) + "</a>";
    Differences report =
        Differences.of(
            ROOT,
            Map.of(),
            List.of(
                SelectedResource.element("one", large, Map.of()),
                SelectedResource.element("two", large, Map.of()),
                SelectedResource.attribute("long", "y".repeat(70_000)),
                SelectedResource.attribute("short", "<&")));
    assertThat(report.complete()).isTrue();
    assertThat(new String(report.body().content(), UTF_8))
        .containsOnlyOnce(large)
        .contains("sel=\"two\"/>", "sel=\"long\" omitted=\"true\"/>", "sel=\"short\">&lt;&amp;<");
  }

  @Test
  void afterARestartWhatChangedMeanwhileIsNotifiedInTheOldDialog() {
    started();
    stop();
    start();
    assertThat(sent).isEmpty();

    stop();
    put("index", "2");
    start();
    assertThat(sent.element().sequence()).isGreaterThan(1_000);
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"2\"");
    assertThat(refresh(600, null, null)).isInstanceOf(Outcome.Subscribed.class);
  }

  @Test
  void aDocumentThatCameAndWentAroundAnUnansweredNotifyIsReportedAsRemoved() {
    started();
    answer = new CompletableFuture<>();
    put("brief", "7");
    assertThat(body()).contains("sel=\"brief\" new-etag=\"7\"");
    stop();
    etags.remove(new DocumentId("lists", ALICE, "brief"));
    start();
    assertThat(body()).contains("sel=\"brief\" previous-etag=\"7\"/>").doesNotContain("index");
  }

  @Test
  void aRefreshsFullStateIsStillOwedAfterARestart() {
    started();
    xdms = new CompletableFuture<>();
    refresh(600, null, null);
    stop();
    xdms.complete(null);
    start();
    assertThat(body()).contains("sel=\"index\" new-etag=\"1\"");
  }

  @Test
  void whatExpiredMeanwhileIsEnded() {
    started();
    stop();
    time.advance(ofSeconds(601));
    assertThat(sent).isEmpty();
    start();
    assertThat(sent.remove().state()).isEqualTo("terminated;reason=timeout");
    assertThat(store.records).isEmpty();
  }

  @Test
  void aReleasedSubscriptionIsSilentAndIsNotDenied() {
    started();
    int writes = store.writes;
    stop();
    put("index", "2");
    assertThat(refresh(600, null, null)).isEqualTo(Outcome.Refused.MOVED);
    assertThat(sent).isEmpty();
    assertThat(store.writes).isEqualTo(writes);
  }

  @Test
  void anAnswerWaitsForTheStore() {
    started();
    store.delayed = new ArrayList<>();
    refresh(0, null, null);
    assertThat(outcomes).hasSize(1);
    assertThat(sent).isEmpty();
    store.confirmWrites();
    assertThat(outcome()).isEqualTo(new Outcome.Subscribed(Duration.ZERO, false));
    assertThat(sent.remove().state()).startsWith("terminated");
    assertThat(store.records).isEmpty();
  }

  @Test
  void aFullDiskRefusesRequestsButChangesAreNotifiedWhileTheCseqsLast() {
    started();
    store.full = true;
    assertThat(refresh(0, null, null)).isEqualTo(Outcome.Refused.NOT_STORED);
    assertThat(refresh(600, Set.of(), null)).isEqualTo(Outcome.Refused.NOT_STORED);
    assertThat(subscribe(600, null)).isEqualTo(Outcome.Refused.NOT_STORED);
    put("index", "2");
    time.advance(ofSeconds(1));
    assertThat(body()).contains("previous-etag=\"1\" new-etag=\"2\"");

    stop();
    put("index", "3");
    start();
    time.advance(ofSeconds(30));
    assertThat(sent).isEmpty();
    store.full = false;
    time.advance(ofSeconds(1));
    assertThat(body()).contains("new-etag=\"3\"");
  }

  @Test
  void oneThatEndsOnAFullDiskDoesNotComeBack() {
    started();
    store.full = true;
    answer = answering(481);
    put("index", "2");
    time.advance(ofSeconds(12));
    assertThat(notifier.find(dialog)).isNull();
    store.full = false;
    time.advance(ofSeconds(5));
    assertThat(store.records).isEmpty();
  }

  /** A release writes nothing, so to the store it is the same as a crash. */
  private void stop() {
    var unused = notifier.release(Shards.of(ShardKey.of(dialog)));
    time.settle();
  }

  private void start() {
    notifier = newNotifier();
    store.restoreTo(notifier);
    time.settle();
  }

  private static Stored.Key keyOf(DialogId id) {
    return Stored.Key.of(ShardKey.of(id), id);
  }

  /** Subscribes with one document there, and returns the first NOTIFY's entity tag. */
  @Test
  void underOverloadOnlyAnEmergencyIsTaken() {
    time.overloaded = true;
    assertThat(subscribe(600, null)).isEqualTo(Outcome.Refused.OVERLOADED);
    priority = "emergency";
    assertThat(subscribe(600, null)).isInstanceOf(Outcome.Subscribed.class);
  }

  private String started() {
    put("index", "1");
    subscribe(600, null);
    return sent.remove().entityTag();
  }

  private Outcome subscribe(int seconds, String condition) {
    dialog = new DialogId("call" + outcomes.size(), "ours", "theirs");
    notifier.subscribe(
        new Dialog(
            dialog, "<sip:a>", "<sip:b>", "sip:b", List.of(), "xcap-diff", priority, null, 1, 0),
        Watcher.of(ALICE),
        new DiffSubscribeRequest(ofSeconds(seconds), HOME, condition),
        outcomes::add);
    return outcome();
  }

  private Outcome refresh(int seconds, Set<Selection> selections, String condition) {
    notifier.refresh(
        new RefreshRequest(dialog, ++sequence, "xcap-diff", null, Watcher.of(ALICE)),
        new DiffSubscribeRequest(ofSeconds(seconds), selections, condition),
        outcomes::add);
    return outcome();
  }

  private Outcome outcome() {
    time.settle();
    return outcomes.get(outcomes.size() - 1);
  }

  private void put(String name, String etag) {
    DocumentId id = new DocumentId("lists", ALICE, name);
    etags.put(id, etag);
    notifier.documentChanged(id);
    time.settle();
  }

  private String body() {
    return new String(sent.remove().body().get(0).content(), UTF_8);
  }

  private static CompletableFuture<NotifyResponse> answering(int status) {
    return CompletableFuture.completedFuture(new NotifyResponse(status, null, null));
  }
}
