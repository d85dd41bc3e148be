package org.locsip.notifier.rls;

import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.policy.Watcher;

/**
 * A list subscription as it is stored.
 *
 * @param maxForwards what is left for its back-end subscriptions
 * @param sealed whether it has ever been encrypted, so that it must stay so
 */
public record ListSubscription(
    Dialog dialog,
    Subject subject,
    Watcher watcher,
    int maxForwards,
    SubscriptionParameters terms,
    ForwardedDocuments documents,
    boolean sealed)
    implements Stored {

  @Override
  public Key key() {
    return Key.of(ShardKey.of(dialog.id()), dialog.id());
  }

  ListSubscription with(
      Dialog changed, SubscriptionParameters agreed, ForwardedDocuments passedOn) {
    return new ListSubscription(changed, subject, watcher, maxForwards, agreed, passedOn, sealed);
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

  ListSubscription with(SubscriptionParameters agreed) {
    return with(dialog, agreed, documents);
  }

  ListSubscription with(FlattenedList edited) {
    return new ListSubscription(
        dialog, subject.with(edited), watcher, maxForwards, terms, documents, sealed);
  }

  /**
   * The same, marked as encrypted if it is so now.
   *
   * @throws NoKeyException if it must be, and cannot
   */
  ListSubscription checked(NotifierContext outside) throws NoKeyException {
    return new ListSubscription(
        dialog, subject, watcher, maxForwards, terms, documents, seal(outside) != null);
  }

  Encryption.@Nullable Seal seal(NotifierContext outside) throws NoKeyException {
    return SubscriptionEncryption.sealOf(outside, watcher, terms, sealed);
  }

  public boolean isFetch() {
    return terms.isFetch();
  }
}
