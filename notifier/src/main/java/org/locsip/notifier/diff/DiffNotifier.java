package org.locsip.notifier.diff;

import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Outcome;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.Refresh;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.policy.Watcher;

/**
 * The notifier of the xcap-diff event package (RFC 5875). Any thread may call it, and none is made
 * to wait. A request is answered through its {@code reply}, before any NOTIFY that it causes.
 */
public final class DiffNotifier {
  private static final Refused OVERLOADED =
      new Refused(503, "the server is overloaded", Duration.ofSeconds(5));
  private static final Refused TOO_MANY =
      new Refused(
          503,
          "over the limit of " + Subscribers.MAX_FOR_A_USER + " xcap-diff subscriptions for a user",
          Duration.ofMinutes(1));

  private final DiffSurroundings outside;
  private final Subscribers subscribers = new Subscribers();

  public DiffNotifier(DiffSurroundings outside) {
    this.outside = outside;
  }

  /** A new subscription, or with no lifetime a one-time fetch. */
  public void subscribe(
      Dialog dialog, Watcher subscriber, DiffAsked asked, Consumer<Outcome> reply) {
    if (subscriber.anonymous()) {
      reply.accept(new Refused(403, "an anonymous subscriber has no documents"));
      return;
    }
    if (asked.selections() == null) {
      reply.accept(new Refused(400, "the body must list the XCAP URIs to subscribe to"));
      return;
    }
    DiffSubscription record =
        new DiffSubscription(
            dialog,
            subscriber,
            asked.selections(),
            outside.scheduler().now().plus(asked.expires()),
            asked.suppressIfMatch(),
            Map.of());
    UserId lane = Collections.min(subscriber.identities(), Comparator.comparing(UserId::uri));
    LiveDiff live = new LiveDiff(outside, lane, record, subscribers::remove);
    if (outside.scheduler().isOverloaded(lane)) {
      reply.accept(OVERLOADED);
    } else if (subscribers.add(live)) {
      // It hears of changes from now on, so none falls between the SUBSCRIBE and the first reading.
      live.start(asked.expires(), reply);
    } else {
      reply.accept(TOO_MANY);
    }
  }

  /** A refresh, or with no lifetime the end of the subscription. */
  public void refresh(Refresh refresh, DiffAsked asked, Consumer<Outcome> reply) {
    LiveDiff live = subscribers.in(refresh.dialog());
    if (live == null) {
      reply.accept(Refused.NO_SUCH_DIALOG);
    } else {
      live.refresh(refresh, asked, reply);
    }
  }

  /** The stored record of a live subscription, or null. */
  public @Nullable DiffSubscription find(DialogId dialog) {
    return outside.store().subscription(dialog);
  }

  /** Tells that a document has been created, changed or removed, once that is stored. */
  public void documentChanged(DocumentId document) {
    subscribers.of(document.owner()).forEach(live -> live.documentChanged(document));
  }
}
