package org.locsip.notifier;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterState;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.Answer;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.list.Feed;
import org.locsip.notifier.list.Instance;
import org.locsip.notifier.list.ListSubscription;
import org.locsip.notifier.list.Offer;
import org.locsip.notifier.list.Roster;
import org.locsip.notifier.rate.Rates;
import org.locsip.notifier.time.Alarm;

/**
 * A list's member that is served here. It is an ordinary subscription, through the same gate and
 * the same steps, whose NOTIFYs go to the list. All its state is the Target's thread's.
 */
final class LocalFeed implements Feed, NotifySender {
  /** The list ends its members itself. */
  private static final Duration FOR_EVER = Duration.ofDays(36_500);

  private static final Instance REJECTED = Instance.terminated(403, "rejected");

  private final Targets targets;
  private final Surroundings outside;
  private final Roster.Member member;
  private final Listener listener;
  private final Alarm retry;

  private @Nullable ListSubscription list;
  private @Nullable LiveSubscription live;
  private boolean admitting;
  private boolean stopped;

  /** How it stands while there is no subscription, and whether the list is yet to hear that. */
  private Instance standing = Instance.PENDING;

  private boolean standingIsNews;

  /** The list has asked, and has not been answered. */
  private boolean asked;

  private boolean signalled;

  LocalFeed(Targets targets, Surroundings outside, Roster.Member member, Listener listener) {
    this.targets = targets;
    this.outside = outside;
    this.member = member;
    this.listener = listener;
    this.retry = new Alarm(outside.scheduler(), member.id(), () -> atTarget(this::admit));
  }

  @Override
  public void poll(ListSubscription next) {
    atTarget(
        target -> {
          // Each SUBSCRIBE to the list is a new try at a member who refused.
          boolean renewed =
              list == null || !list.terms().requested().equals(next.terms().requested());
          list = next;
          asked = true;
          signalled = false;
          if (live != null) {
            live.restate(terms(next, live.isFetch()));
          } else if (renewed) {
            admit(target);
          } else if (!admitting) {
            tell(standing);
          }
        });
  }

  @Override
  public void pull() {
    atTarget(
        target -> {
          asked = true;
          signalled = false;
          if (live != null) {
            live.wake();
          } else if (standingIsNews) {
            tell(standing);
          }
          if (asked) {
            asked = false;
            listener.offer(null);
          }
        });
  }

  @Override
  public void resume(ListSubscription restored) {}

  @Override
  public void leave() {}

  @Override
  public void stop() {
    atTarget(
        target -> {
          stopped = true;
          retry.cancel();
          if (live != null) {
            live.finish();
          }
        });
  }

  private void admit(Target target) {
    ListSubscription of = list;
    if (of == null || admitting || stopped || live != null) {
      return;
    }
    admitting = true;
    DialogId id = new DialogId(of.dialog().id().callId(), Keys.randomTag(), "");
    Dialog dialog = new Dialog(id, "", "", "", List.of(), "", of.dialog().priority(), null, 0, 0);
    Subscription wanted =
        new Subscription(
            dialog,
            member.id(),
            member.uri(),
            of.watcher(),
            outside.policy().passesRules(dialog, of.watcher()),
            terms(of, of.isFetch()),
            FilterState.INITIAL,
            null);
    Gate.admit(target, wanted, this, outcome -> admitted(of, outcome));
  }

  private void admitted(ListSubscription under, Outcome outcome) {
    admitting = false;
    // A refresh may have brought other terms while the rules were being fetched.
    if (live != null && list != null && !list.terms().equals(under.terms())) {
      live.restate(terms(list, live.isFetch()));
    }
    if (outcome instanceof Outcome.Refused refused && !stopped) {
      if (refused.retryAfter() != null) {
        retry.ringBy(outside.scheduler().now().plus(refused.retryAfter()));
      }
      Instance next = refused.status() == 403 ? REJECTED : Instance.PENDING;
      if (asked || !next.equals(standing)) {
        tell(next);
      }
    }
  }

  private static Terms terms(ListSubscription list, boolean fetch) {
    Terms terms = list.terms();
    return new Terms(
        terms.requested(),
        fetch ? terms.requested() : terms.requested().plus(FOR_EVER),
        terms.filters(),
        terms.qos(),
        Rates.NONE,
        null,
        false,
        terms.key());
  }

  private void tell(Instance next) {
    standing = next;
    standingIsNews = !mayOffer(true);
    if (!standingIsNews) {
      asked = false;
      listener.offer(new Offer(next, () -> true, this::settleStanding));
    }
  }

  private void settleStanding(boolean delivered) {
    if (!delivered) {
      atTarget(
          target -> {
            if (live == null && !admitting && !stopped) {
              tell(standing);
            }
          });
    }
  }

  // The subscription's side

  /** False if the list has let this member go while it was being admitted. */
  boolean attach(LiveSubscription started) {
    live = stopped ? null : started;
    standingIsNews = false;
    return !stopped;
  }

  void detach() {
    live = null;
  }

  /** The URI that a filter for the whole list is addressed to. */
  UserId listId() {
    return list == null ? member.id() : list.subject().id();
  }

  boolean wantsLatestOnly() {
    return listener.wantsLatestOnly();
  }

  /** Whether the list is asking. If not, it is told that there is something to ask for. */
  boolean mayOffer(boolean hasNews) {
    if (!asked && hasNews && !signalled) {
      signalled = true;
      listener.hasNews();
    }
    return asked;
  }

  @Override
  public CompletionStage<Answer> send(Notify notify, BooleanSupplier stillWanted) {
    Instance instance =
        notify.body().isEmpty()
            ? REJECTED
            : Instance.active(String.valueOf(notify.entityTag()), notify.reason(), notify.body());
    standing = notify.body().isEmpty() ? REJECTED : Instance.PENDING;
    asked = false;
    CompletableFuture<Answer> answer = new CompletableFuture<>();
    listener.offer(
        new Offer(
            instance,
            stillWanted,
            delivered -> answer.complete(delivered ? Answer.OK : Answer.HANDED_BACK)));
    return answer;
  }

  private void atTarget(Consumer<Target> task) {
    targets.run(member.id(), target -> target.runInTurn(() -> task.accept(target)));
  }
}
