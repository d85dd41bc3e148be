package org.locsip.notifier.list;

import org.locsip.notifier.Terms;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.state.Hosted;
import org.locsip.notifier.state.Stored;
import org.locsip.policy.Watcher;

/**
 * A list subscription as it is stored.
 *
 * @param maxForwards what is left for its back-end subscriptions
 */
public record ListSubscription(
    Dialog dialog,
    Subject subject,
    Watcher watcher,
    int maxForwards,
    Terms terms,
    Documents documents)
    implements Stored {

  @Override
  public Key key() {
    return Key.of(Hosted.homeOf(dialog.id()), dialog.id());
  }

  ListSubscription with(Dialog changed, Terms agreed, Documents passedOn) {
    return new ListSubscription(changed, subject, watcher, maxForwards, agreed, passedOn);
  }

  ListSubscription with(Dialog changed) {
    return with(changed, terms, documents);
  }

  /** The watcher may have been sent another state than the one whose entity tag was stored. */
  ListSubscription restored() {
    return terms.isPaused() ? this : with(terms.unconditional());
  }

  boolean isEmergency() {
    return dialog.isEmergency() || terms.qos().emergency();
  }

  ListSubscription with(Terms agreed) {
    return with(dialog, agreed, documents);
  }

  ListSubscription with(Roster edited) {
    return new ListSubscription(
        dialog, subject.with(edited), watcher, maxForwards, terms, documents);
  }

  public boolean isFetch() {
    return terms.isFetch();
  }
}
