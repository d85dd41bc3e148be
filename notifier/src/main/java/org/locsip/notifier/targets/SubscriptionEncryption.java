package org.locsip.notifier.targets;

import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.policy.Watcher;

/** Which subscriptions are encrypted, and with what (LOCSIP 6.2). */
public final class SubscriptionEncryption {
  private SubscriptionEncryption() {}

  /** Whether a subscription that began now would be encrypted. */
  public static boolean applies(
      NotifierContext outside, Watcher watcher, SubscriptionParameters terms) {
    Encryption encryption = outside.enablers().encryption();
    return terms.key() != null || (encryption != null && encryption.covers(watcher));
  }

  public static boolean applies(NotifierContext outside, Subscription subscription) {
    return subscription.sealed() || applies(outside, subscription.watcher(), subscription.terms());
  }

  /** Null for a subscription in the clear. */
  public static Encryption.@Nullable Seal sealOf(
      NotifierContext outside, Watcher watcher, SubscriptionParameters terms, boolean beganSealed)
      throws NoKeyException {
    if (!beganSealed && !applies(outside, watcher, terms)) {
      return null;
    }
    Encryption encryption = outside.enablers().encryption();
    if (encryption == null) {
      throw new NoKeyException("this subscription began encrypted, and encryption is now off");
    }
    return encryption.sealFor(watcher, terms.key(), outside.scheduler().now());
  }

  public static Encryption.@Nullable Seal sealOf(NotifierContext outside, Subscription subscription)
      throws NoKeyException {
    return sealOf(outside, subscription.watcher(), subscription.terms(), subscription.sealed());
  }

  /** The answer to a SUBSCRIBE whose NOTIFYs could not be encrypted, or null if they can. */
  public static Outcome.@Nullable Refused faultIn(
      NotifierContext outside, Subscription subscription) {
    try {
      sealOf(outside, subscription);
      return null;
    } catch (NoKeyException e) {
      return new Outcome.Refused(Outcome.Refused.Kind.FORBIDDEN, String.valueOf(e.getMessage()));
    }
  }
}
