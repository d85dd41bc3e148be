package org.locsip.notifier;

import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.targets.SubscriptionEncryption;

/**
 * One change of a subscription's terms, by a refresh or by its list. It must have a key and the
 * GPM's consent, and be stored, before it takes effect. One that is refused changes nothing.
 */
record Renewal(
    LiveSubscription live,
    UnaryOperator<Dialog> change,
    SubscriptionParameters next,
    Consumer<Outcome> reply) {

  static void refresh(
      LiveSubscription live,
      RefreshRequest refresh,
      SubscribeRequest asked,
      Consumer<Outcome> reply) {
    Instant now = live.target.now();
    live.catchUp(now);
    Subscription record = live.record();
    Refused fault =
        live.isOver() ? Refused.NO_SUCH_DIALOG : refresh.faultIn(record.dialog(), record.watcher());
    if (fault != null) {
      live.refuse(fault, reply);
      return;
    }
    try {
      SubscriptionParameters next =
          asked.after(record.terms(), live.target.outside().policy().maxRate(), now);
      new Renewal(live, old -> old.refreshed(refresh.sequence(), refresh.contact()), next, reply)
          .begin();
    } catch (InvalidDocumentException e) {
      live.refuse(
          new Refused(Refused.Kind.UNACCEPTABLE_DOCUMENT, String.valueOf(e.getMessage())), reply);
    }
  }

  /** A list gives its member's terms, and asks for the present state. */
  static void restate(LiveSubscription live, SubscriptionParameters next, Consumer<Outcome> reply) {
    live.catchUp(live.target.now());
    if (live.isOver() || next.equals(live.record().terms())) {
      live.restate(reply);
    } else {
      new Renewal(live, UnaryOperator.identity(), next, reply).begin();
    }
  }

  private void begin() {
    // Nothing keeps a watcher from unsubscribing.
    Refused noKey =
        next.isFetch() ? null : SubscriptionEncryption.faultIn(live.target.outside(), wanted());
    if (noKey != null) {
      live.refuse(noKey, reply);
    } else if (live.consent == null || next.isFetch()) {
      store();
    } else {
      live.consent.askFirst(this::consulted);
    }
  }

  private void consulted() {
    if (live.target.turns().isClosed()) {
      reply.accept(Refused.MOVED);
      return;
    }
    live.redecide(live.target.now());
    if (live.isOver() || live.decision == null) {
      live.refuse(live.isOver() ? Refused.BLOCKED : SubscriptionAuthorizer.NO_RULES, reply);
    } else {
      store();
    }
  }

  private void store() {
    Subscription wanted = wanted();
    Turns turns = live.target.turns();
    live.storing = true;
    turns.hold(
        live.course().delivery.filing.propose(wanted),
        false,
        saved -> turns.next(() -> stored(wanted, saved), () -> reply.accept(Refused.MOVED)));
  }

  private void stored(Subscription wanted, boolean saved) {
    live.storing = false;
    live.target.checkpoints().lags();
    if (!saved) {
      live.course().delivery.filing.rewrite();
    }
    if (!saved || live.isOver()) {
      live.refuse(saved ? Refused.NO_SUCH_DIALOG : Refused.NOT_STORED, reply);
    } else {
      live.renew(wanted, reply);
    }
  }

  private Subscription wanted() {
    Subscription renewed = live.record().with(change.apply(live.record().dialog()), next);
    return SubscriptionEncryption.applies(live.target.outside(), renewed)
        ? renewed.asSealed()
        : renewed;
  }
}
