package org.locsip.notifier.event;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.MemoryRecords;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.enabler.ChargingSpool;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.policy.Watcher;

/** The engine with a source that notifies words, and a sink in the test's hands. */
class NotifierSubscriptionTest {
  private static final Watcher BOB = Watcher.of(new UserId("sip:bob@example.com"));
  private static final DialogId ID = new DialogId("call", "ours", "theirs");

  private record Data(Dialog dialog, Instant expires, Rates rates, String suppressIfMatch)
      implements SubscriptionData<Data>, Stored {
    @Override
    public Watcher watcher() {
      return BOB;
    }

    @Override
    public Data with(Dialog changed) {
      return new Data(changed, expires, rates, suppressIfMatch);
    }

    @Override
    public Data with(Rates agreed) {
      return new Data(dialog, expires, agreed, suppressIfMatch);
    }

    @Override
    public Data unconditional() {
      return new Data(dialog, expires, rates, null);
    }

    @Override
    public Key key() {
      return Key.of(ShardKey.of(ID), ID);
    }
  }

  private record Sent(
      Envelope envelope,
      Notification notification,
      BooleanSupplier mayTransmit,
      CompletableFuture<SendResult> result) {}

  private static final class Words implements EventSource {
    final NotifierSubscription<Data, Words> subscription;
    final Deque<String> waiting = new ArrayDeque<>();
    String inFlight;

    Words(NotifierSubscription<Data, Words> subscription) {
      this.subscription = subscription;
    }

    @Override
    public void started(PendingSubscribe request) {
      subscription.activate();
      request.accept(false);
      waiting.add("first");
    }

    @Override
    public void expired(Instant now) {
      waiting.add("last");
    }

    @Override
    public Instant nextEventAt(Instant now) {
      return waiting.isEmpty() ? null : subscription.transmitter().paced(now);
    }

    @Override
    public Notification take(Instant now) {
      inFlight = waiting.remove();
      List<Part> body = List.of(new Part("text/plain", null, new byte[1]));
      return new Notification(
          inFlight.equals("last"), inFlight, null, new Notification.Content(body), null);
    }

    @Override
    public void completed(Delivery delivery, Instant now) {
      if (!delivery.wasAnswered()) {
        waiting.addFirst(inFlight);
      }
    }
  }

  private final ManualScheduler time = new ManualScheduler();
  private final MemoryRecords disk = new MemoryRecords();
  private final List<Sent> sent = new ArrayList<>();
  private final List<Outcome> outcomes = new ArrayList<>();
  private final List<EndCause> endings = new ArrayList<>();
  private final List<Chargeable.Kind> charged = new ArrayList<>();
  private final ChargingSpool spool =
      event -> CompletableFuture.runAsync(() -> charged.add(event.kind()), Runnable::run);
  private final ChargingOutbox outbox = new ChargingOutbox(disk, time, spool);
  private final StandaloneSubscriptions<Data, Words> all =
      new StandaloneSubscriptions<>(
          time,
          new RetryingStore(outbox, time),
          MemoryRecords.ampleMemory(),
          Double.POSITIVE_INFINITY,
          new Policy());
  private NotifierSubscription<Data, Words> subscription;

  @Test
  void nothingIsAnsweredOrSentBeforeItIsStored() {
    disk.delayed = new ArrayList<>();
    start();
    assertThat(outcomes).isEmpty();
    assertThat(sent).isEmpty();

    disk.confirmWrites();
    time.settle();
    assertThat(outcomes).containsExactly(new Outcome.Subscribed(ofSeconds(600), false));
    assertThat(words()).containsExactly("first");
  }

  @Test
  void oneThatCannotBeStoredLeavesNothingBehind() {
    disk.full = true;
    start();
    assertThat(outcomes).containsExactly(Refused.NOT_STORED);
    assertThat(subscription.state()).isEqualTo(SubscriptionState.ENDED);
    assertThat(all.size()).isZero();
    assertThat(sent).isEmpty();
    assertThat(charged).isEmpty();
  }

  @Test
  void oneNotificationIsInFlightAtATime() {
    start();
    say("second");
    assertThat(words()).containsExactly("first");
    answer(SendResult.Kind.ACCEPTED);
    assertThat(sent).extracting(it -> it.envelope().sequence()).containsExactly(1L, 2L);
  }

  @Test
  void atExpiryTheRecordGoesAndARefreshIsRefusedWhileTheLastStateIsSent() {
    start();
    answer(SendResult.Kind.ACCEPTED);
    time.advance(ofSeconds(600));
    assertThat(subscription.state()).isEqualTo(SubscriptionState.ENDING);
    assertThat(disk.records).isEmpty();
    assertThat(refresh(2, BOB, null)).isEqualTo(Refused.NO_SUCH_DIALOG);

    answer(SendResult.Kind.ACCEPTED);
    assertThat(words()).containsExactly("first", "last");
    assertThat(subscription.state()).isEqualTo(SubscriptionState.ENDED);
    assertThat(charged).containsExactly(Chargeable.Kind.SUBSCRIPTION, Chargeable.Kind.END);
    assertThat(time.timerCount()).isZero();
  }

  @Test
  void aRefreshThatIsRefusedChangesNothing() {
    start();
    Data before = subscription.record();
    Watcher eve = Watcher.of(new UserId("sip:eve@example.com"));
    assertThat(((Refused) refresh(2, eve, null)).kind()).isEqualTo(Refused.Kind.FORBIDDEN);
    assertThat(((Refused) refresh(1, BOB, null)).kind()).isEqualTo(Refused.Kind.OUT_OF_ORDER);
    disk.unsure = true;
    assertThat(refresh(2, BOB, "*")).isEqualTo(Refused.NOT_STORED);
    assertThat(subscription.record()).isEqualTo(before);
    assertThat(disk.records.values()).filteredOn(Data.class::isInstance).containsExactly(before);
  }

  @Test
  void notificationsGoOnAfterARefusalThatCouldNotBeSent() {
    start();
    answer(SendResult.Kind.ACCEPTED);
    disk.full = true;
    all.refresh(
        new RefreshRequest(ID, 2, "words", null, BOB),
        ofSeconds(600),
        outcome -> {
          outcomes.add(outcome);
          throw new UncheckedIOException(new IOException("The connection is closed"));
        },
        (source, request) -> subscription.commit(request, old -> old, () -> request.accept(false)));
    time.settle();
    assertThat(outcomes).endsWith(Refused.NOT_STORED);

    disk.full = false;
    say("second");
    assertThat(words()).containsExactly("first", "second");
  }

  @Test
  void theSubscribersConditionLastsUntilAnotherStateIsSent() {
    start();
    answer(SendResult.Kind.ACCEPTED);
    refresh(2, BOB, "first");
    say("first");
    assertThat(subscription.record().suppressIfMatch()).isEqualTo("first");
    answer(SendResult.Kind.ACCEPTED);
    say("second");
    assertThat(subscription.record().suppressIfMatch()).isNull();
  }

  @Test
  void aBusySubscriberIsTriedUntilTheSubscriptionExpires() {
    start();
    for (int i = 0; i < 20; i++) {
      assertThat(subscription.state()).isEqualTo(SubscriptionState.ACTIVE);
      answer(SendResult.Kind.BUSY);
      time.advance(ofSeconds(30));
    }
    answer(SendResult.Kind.BUSY);
    assertThat(sent).hasSize(21);
    assertThat(endings).containsExactly(EndCause.EXPIRED);
    assertThat(subscription.state()).isEqualTo(SubscriptionState.ENDED);
    assertThat(disk.records).isEmpty();
  }

  @Test
  void aMaximumRateInAResponseHoldsTheNextNotification() {
    start();
    Rates slow = new Rates(Map.of(Rates.Parameter.MIN_INTERVAL, 10.0));
    last().result().complete(new SendResult(SendResult.Kind.ACCEPTED, null, slow, 200, null));
    say("second");
    time.advance(ofSeconds(9));
    assertThat(words()).containsExactly("first");
    time.advance(ofSeconds(1));
    assertThat(words()).containsExactly("first", "second");
  }

  @Test
  void aWithdrawnNotificationNeverLeavesAndItsNumberIsUsedAgain() {
    start();
    assertThat(subscription.transmitter().withdraw()).isTrue();
    assertThat(last().mayTransmit().getAsBoolean()).isFalse();
    say("other");
    assertThat(last().envelope().sequence()).isEqualTo(1);
  }

  @Test
  void oneThatHasLeftCanOnlyLoseItsRetransmissions() {
    start();
    assertThat(last().mayTransmit().getAsBoolean()).isTrue();
    assertThat(subscription.transmitter().withdraw()).isFalse();
    subscription.transmitter().recall();
    assertThat(last().mayTransmit().getAsBoolean()).isFalse();
    subscription.transmitter().resumeRetransmission();
    assertThat(last().mayTransmit().getAsBoolean()).isTrue();
  }

  @Test
  void afterAMoveNoNumberIsUsedBeforeTheStoreHasReservedIt() {
    start();
    all.release(Shards.of(ShardKey.of(ID)));
    time.settle();
    assertThat(subscription.state()).isEqualTo(SubscriptionState.MOVED);
    assertThat(last().mayTransmit().getAsBoolean()).isFalse();
    assertThat(refresh(2, BOB, null)).isEqualTo(Refused.MOVED);

    Data stored = (Data) disk.records.get(subscription.record().key());
    disk.full = true;
    all.open(Shards.of(ShardKey.of(ID)));
    all.resume(
        all.create(stored, DurableRecord.Copy.PRESENT, Words::new), it -> it.waiting.add("again"));
    time.advance(ofSeconds(5));
    assertThat(words()).containsExactly("first");
    disk.full = false;
    time.advance(ofSeconds(1));
    assertThat(last().envelope().sequence()).isEqualTo(stored.dialog().reservedSequence() + 1);
  }

  @Test
  void noInputLeadsBackFromAnEnd() {
    for (SubscriptionState state : SubscriptionState.values()) {
      for (SubscriptionState.Input input : SubscriptionState.Input.values()) {
        SubscriptionState next = state.after(input);
        assertThat(next).as("%s after %s", state, input).isGreaterThanOrEqualTo(state);
        assertThat(state.isFinal() && next != state).as("%s after %s", state, input).isFalse();
      }
    }
  }

  private void start() {
    Dialog dialog = new Dialog(ID, "a", "b", "sip:b", List.of(), "words", null, null, 1, 0);
    Data record = new Data(dialog, time.now().plusSeconds(600), Rates.NONE, null);
    subscription = all.create(record, DurableRecord.Copy.NOT_YET, Words::new);
    all.start(subscription, ofSeconds(600), outcomes::add);
    time.settle();
  }

  private Outcome refresh(long sequence, Watcher sender, String condition) {
    all.refresh(
        new RefreshRequest(ID, sequence, "words", null, sender),
        ofSeconds(600),
        outcomes::add,
        (source, request) ->
            source.subscription.commit(
                request,
                old -> new Data(old.dialog, old.expires, old.rates, condition),
                () -> request.accept(false)));
    time.settle();
    return outcomes.get(outcomes.size() - 1);
  }

  private void say(String word) {
    subscription.post(source -> source.waiting.add(word));
    time.settle();
  }

  private void answer(SendResult.Kind kind) {
    last().result().complete(new SendResult(kind));
    time.settle();
  }

  private Sent last() {
    return sent.get(sent.size() - 1);
  }

  private List<String> words() {
    return sent.stream().map(it -> it.notification().entityTag()).toList();
  }

  private final class Policy implements StandaloneSubscriptions.Policy<Data, Words> {
    @Override
    public NotificationSink sinkFor(Data record) {
      return (envelope, notification, mayTransmit) -> {
        sent.add(new Sent(envelope, notification, mayTransmit, new CompletableFuture<>()));
        return last().result();
      };
    }

    @Override
    public void ended(Data record, EndCause cause) {
      endings.add(cause);
    }

    @Override
    public void closed(NotifierSubscription<Data, Words> closed) {}

    @Override
    public long heapBytes(Data record) {
      return 0;
    }

    @Override
    public Charges charges(Data record) {
      return new Charges(
          new Enablers(null, null, null, spool), outbox, time, record, record.key(), "words");
    }
  }
}
