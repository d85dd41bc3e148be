package org.locsip.notifier;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.list.Feed;
import org.locsip.notifier.list.Roster;
import org.locsip.policy.Watcher;

/**
 * The Location Server's core (LOCSIP 5.2). Any thread may call it, and none is made to wait. A
 * request is answered through its {@code reply}, before any NOTIFY that it causes. Only the first
 * answer counts.
 */
@SuppressWarnings("DoNotCallSuggester")
public final class Notifier {

  private final Surroundings outside;
  private final Targets targets;

  public Notifier(Surroundings outside) {
    this.outside = outside;
    this.targets = new Targets(outside);
  }

  /** A new subscription, or with no lifetime a one-time fetch. */
  public void subscribe(
      Dialog dialog,
      UserId target,
      String entity,
      Watcher watcher,
      Asked asked,
      Consumer<Outcome> reply) {
    OperatorPolicy policy = outside.policy();
    Terms terms;
    try {
      terms = asked.after(null, policy.maxRate(), outside.scheduler().now());
    } catch (InvalidDocumentException e) {
      reply.accept(new Refused(488, String.valueOf(e.getMessage())));
      return;
    }
    boolean passesRules = policy.passesRules(dialog, watcher);
    Subscription subscription =
        new Subscription(
            dialog, target, entity, watcher, passesRules, terms, FilterState.INITIAL, null);
    if (!passesRules && outside.scheduler().isOverloaded(target)) {
      reply.accept(Refused.OVERLOADED);
    } else if (dialog.isEmergency() || terms.qos().emergency()) {
      targets.runFirst(target, found -> Gate.admit(found, subscription, null, reply));
    } else {
      targets.run(target, found -> Gate.admit(found, subscription, null, reply));
    }
  }

  /** A refresh, or with no lifetime the end of the subscription. */
  public void refresh(Refresh refresh, Asked asked, Consumer<Outcome> reply) {
    Subscription stored = MemoryStore.ALL.subscription(refresh.dialog());
    if (stored == null) {
      reply.accept(Refused.NO_SUCH_DIALOG);
      return;
    }
    targets.run(
        stored.target(),
        target ->
            target.serve(
                reply,
                () -> {
                  LiveSubscription live = target.subscriptions().get(refresh.dialog());
                  if (live == null) {
                    reply.accept(Refused.NO_SUCH_DIALOG);
                  } else {
                    live.refresh(refresh, asked, reply);
                  }
                }));
  }

  public Inspector inspector() {
    return new Inspector();
  }

  /** A fix that did not come by PUBLISH. It replaces the last one from that source. */
  public void report(UserId target, String source, Fix fix, Consumer<Outcome> reply) {
    throw new UnsupportedOperationException();
  }

  /** A list's member, which starts when it is first polled. */
  public Feed feed(Roster.Member member, Feed.Listener listener) {
    return new LocalFeed(targets, outside, member, listener);
  }

  /** The stored record of a live subscription, or null. */
  public @Nullable Subscription find(DialogId dialog) {
    return MemoryStore.ALL.subscription(dialog);
  }

  public void publish(Publish publish, Consumer<Outcome> reply) {
    if (outside.scheduler().isOverloaded(publish.target())) {
      reply.accept(Refused.OVERLOADED);
    } else {
      targets.run(
          publish.target(), target -> target.serve(reply, () -> target.publish(publish, reply)));
    }
  }

  /**
   * Tells that a user's rules, or a list that they refer to, have changed. Once the result is
   * complete, no new NOTIFY follows the old ones.
   */
  public CompletableFuture<Void> rulesChanged(UserId owner) {
    UserId alias = targets.aliases().of(owner);
    return alias == null
        ? targets.rulesChanged(owner)
        : CompletableFuture.allOf(targets.rulesChanged(owner), targets.rulesChanged(alias));
  }

  /** Tells that an outside XDMS may hold new rules. The old ones apply until they are here. */
  public void revalidate(UserId owner) {
    targets.run(owner, target -> target.rules().recheck());
    UserId alias = targets.aliases().of(owner);
    if (alias != null) {
      targets.run(alias, target -> target.rules().recheck());
    }
  }

  /** The Targets that have a publication, a subscription or a request in hand. */
  int targetCount() {
    return targets.size();
  }
}
