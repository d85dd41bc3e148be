package org.locsip.notifier.presence;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.targets.Target;

/**
 * Hands a member's events to its feed, which stores them. The feed has each one {@linkplain
 * TargetMessage.Confirm confirmed} before it leaves the server, so a change of rules has at most a
 * confirmation to recall.
 */
final class FeedSink implements NotificationSink {
  /** Longer than any feed keeps events after its expiry. */
  private static final Duration ORPHANED = Duration.ofDays(31);

  private static final CompletableFuture<?> IDLE = CompletableFuture.completedFuture(null);

  final Target target;
  private final DialogId feed;
  private final PositionIndexes indexes;
  private Runnable finish = () -> {};

  /** The feed's log was full, and it will say when there is room. */
  private boolean refused;

  private int pulls;
  private boolean confirmed;
  private boolean restoring;
  private CompletableFuture<?> handingOver = IDLE;

  /** Its place in its {@link PositionIndex}, if it has one. */
  int slot = PositionIndex.NONE;

  private @Nullable Fix indexed;

  FeedSink(Target target, DialogId feed, PositionIndexes indexes) {
    this.target = target;
    this.feed = feed;
    this.indexes = indexes;
  }

  @Override
  public void open(boolean restored, Runnable finish) {
    this.finish = finish;
    restoring = restored;
    if (restored) {
      indexes.countRestoring(feed, this, 1);
    }
    // What was confirmed before a restart is void. The recall also shows whether the feed is gone.
    confirmed = restored;
    recall();
  }

  @Override
  public boolean takesEvents() {
    return true;
  }

  @Override
  public boolean reachesSubscriber() {
    return false;
  }

  /** The feed has room again, or has been restored. */
  void pulled() {
    pulls++;
    refused = false;
  }

  @Override
  public boolean requestTurn(Dialog dialog, boolean isRetry, Runnable wake) {
    return !refused;
  }

  @Override
  public CompletionStage<SendResult> send(
      Envelope envelope, Notification notification, BooleanSupplier mayTransmit) {
    var unusedConsent = mayTransmit.getAsBoolean();
    Notification.Content content = notification.content();
    int pullsBefore = pulls;
    CompletableFuture<Message> stored =
        content.events().isEmpty()
            ? CompletableFuture.completedFuture(Message.DONE)
            : send(
                new TargetMessage.Append(feed, target.id(), content.events(), content.evidence()));
    if (notification.status() == Notification.Status.TERMINATED) {
      EndCause abortedBy = envelope.endReason().abortedBy();
      stored =
          stored.thenCompose(
              answer ->
                  Message.DONE.equals(answer)
                      ? send(new TargetMessage.LeaveFeed(feed, target.id(), abortedBy))
                      : CompletableFuture.completedFuture(answer));
    }
    CompletableFuture<SendResult> result = new CompletableFuture<>();
    handingOver =
        stored.thenAccept(
            answer -> {
              boolean isStored = Message.DONE.equals(answer);
              refused = !isStored && pulls == pullsBefore;
              handingOver = IDLE;
              result.complete(
                  new SendResult(isStored ? SendResult.Kind.ACCEPTED : SendResult.Kind.RETURNED));
            });
    return result;
  }

  /** Complete once the feed has answered for the last events. */
  CompletableFuture<?> handingOver() {
    return handingOver;
  }

  /** The feed has been told that some events may leave. */
  void confirmed() {
    confirmed = true;
  }

  @Override
  public void recall() {
    if (confirmed) {
      confirmed = false;
      target.messenger().addRecall(send(new TargetMessage.RecallConfirmation(feed, target.id())));
    }
  }

  private CompletableFuture<Message> send(TargetMessage.ToFeed message) {
    return target
        .messenger()
        .send(message)
        .whenComplete(
            (answer, failure) -> {
              if (Refused.NO_SUCH_DIALOG.equals(answer)) {
                finish.run();
              }
            });
  }

  @Override
  public void shows(@Nullable Fix fix) {
    if (restoring) {
      restoring = false;
      indexes.countRestoring(feed, this, -1);
    }
    if (!Objects.equals(fix, indexed)) {
      indexed = fix;
      indexes.move(feed, this, fix == null ? null : fix.shape());
    }
  }

  @Override
  public Instant orphanedAt(SubscriptionParameters parameters) {
    return parameters.expires().plus(ORPHANED);
  }

  @Override
  public String describeWait() {
    return refused ? "the application's feed is full" : "it is being stored in the feed";
  }
}
