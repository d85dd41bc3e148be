package org.locsip.notifier.list;

import org.locsip.location.identity.UserId;
import org.locsip.notifier.Terms;
import org.locsip.notifier.dialog.Dialog;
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
    return Key.of(new UserId(dialog.id().localTag()), dialog.id());
  }

  ListSubscription with(Dialog changed, Terms agreed, Documents passedOn) {
    return new ListSubscription(changed, subject, watcher, maxForwards, agreed, passedOn);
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
