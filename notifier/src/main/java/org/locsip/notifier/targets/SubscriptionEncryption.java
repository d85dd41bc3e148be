package org.locsip.notifier.targets;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.dialog.EventText;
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
      NotifierContext context, Watcher watcher, SubscriptionParameters parameters) {
    Encryption encryption = context.enablers().encryption();
    return parameters.key() != null || (encryption != null && encryption.covers(watcher));
  }

  public static boolean applies(NotifierContext context, Subscription subscription) {
    return subscription.encrypted()
        || applies(context, subscription.watcher(), subscription.parameters());
  }

  /** Null for a subscription in the clear. */
  public static Encryption.@Nullable WatcherCipher cipherOf(
      NotifierContext context,
      Watcher watcher,
      SubscriptionParameters parameters,
      boolean beganEncrypted)
      throws NoKeyException {
    if (!beganEncrypted && !applies(context, watcher, parameters)) {
      return null;
    }
    Encryption encryption = context.enablers().encryption();
    if (encryption == null) {
      throw new NoKeyException("this subscription began encrypted, and encryption is now off");
    }
    return encryption.cipherFor(watcher, parameters.key(), context.scheduler().now());
  }

  /** The answer to a SUBSCRIBE whose NOTIFYs could not be encrypted, or null if they can. */
  public static @Nullable Refused faultIn(NotifierContext context, Subscription subscription) {
    try {
      cipherOf(
          context, subscription.watcher(), subscription.parameters(), subscription.encrypted());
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
    Encryption.WatcherCipher cipher =
        cipherOf(
            context, subscription.watcher(), subscription.parameters(), subscription.encrypted());
    return new Notification.Content(
        cipher == null ? body : encrypt(cipher, body, reason), fix, cipher != null);
  }

  /** The objects that the document refers to cannot be encrypted, so they stay behind. */
  public static List<Part> encrypt(
      Encryption.WatcherCipher cipher, List<Part> body, Reason reason) {
    Part document = body.get(0);
    String event = reason.event() == null ? "" : EventText.format(reason.event(), true);
    return List.of(
        new Part(
            document.contentType(),
            null,
            cipher.apply(document.content(), ReasonText.format(reason), event)));
  }
}
