package org.locsip.notifier.targets;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.dialog.ReasonText;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.policy.Watcher;

/** Which subscriptions are encrypted, and with what (LOCSIP 6.2). */
public final class SubscriptionEncryption {
  private SubscriptionEncryption() {}

  /** Whether a subscription that began now would be encrypted. */
  public static boolean applies(
      NotifierContext context, Watcher watcher, SubscriptionParameters terms) {
    Encryption encryption = context.enablers().encryption();
    return terms.key() != null || (encryption != null && encryption.covers(watcher));
  }

  public static boolean applies(NotifierContext context, Subscription subscription) {
    return subscription.encrypted()
        || applies(context, subscription.watcher(), subscription.terms());
  }

  /** Null for a subscription in the clear. */
  public static Encryption.@Nullable Seal sealOf(
      NotifierContext context,
      Watcher watcher,
      SubscriptionParameters terms,
      boolean beganEncrypted)
      throws NoKeyException {
    if (!beganEncrypted && !applies(context, watcher, terms)) {
      return null;
    }
    Encryption encryption = context.enablers().encryption();
    if (encryption == null) {
      throw new NoKeyException("this subscription began encrypted, and encryption is now off");
    }
    return encryption.sealFor(watcher, terms.key(), context.scheduler().now());
  }

  /** The answer to a SUBSCRIBE whose NOTIFYs could not be encrypted, or null if they can. */
  public static @Nullable Refused faultIn(NotifierContext context, Subscription subscription) {
    try {
      sealOf(context, subscription.watcher(), subscription.terms(), subscription.encrypted());
      return null;
    } catch (NoKeyException e) {
      return e.refusal();
    }
  }

  /** The body as this subscription's watcher may get it. An empty one needs no key. */
  public static Notification.Content contentFor(
      NotifierContext context,
      Subscription subscription,
      List<Part> body,
      @Nullable Fix fix,
      Reason reason)
      throws NoKeyException {
    if (body.isEmpty()) {
      return new Notification.Content(body, fix, applies(context, subscription));
    }
    Encryption.Seal seal =
        sealOf(context, subscription.watcher(), subscription.terms(), subscription.encrypted());
    return new Notification.Content(
        seal == null ? body : encrypt(seal, body, reason), fix, seal != null);
  }

  /** The objects that the document refers to cannot be encrypted, so they stay behind. */
  public static List<Part> encrypt(Encryption.Seal seal, List<Part> body, Reason reason) {
    Part document = body.get(0);
    return List.of(
        new Part(
            document.contentType(),
            null,
            seal.apply(document.content(), ReasonText.format(reason))));
  }
}
