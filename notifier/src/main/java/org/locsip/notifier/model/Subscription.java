package org.locsip.notifier.model;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.policy.Watcher;

/**
 * Who watches whom, in which dialog and on what terms.
 *
 * @param number a short name for it, unique at its Target
 * @param entity the Request-URI, as the watcher wrote it (LOCSIP 5.2.1.7)
 * @param bypassesRules whether it is a listed emergency client's, in an emergency
 * @param sealed whether any SUBSCRIBE of it was encrypted, and so it never gets clear text
 * @param list the list whose member the Target is. The dialog's id is then the list's.
 */
public record Subscription(
    long number,
    Dialog dialog,
    UserId target,
    String entity,
    Watcher watcher,
    boolean bypassesRules,
    boolean sealed,
    @Nullable UserId list,
    SubscriptionParameters terms) {

  public static Subscription wanted(
      NotifierContext outside,
      Dialog dialog,
      UserId target,
      String entity,
      Watcher watcher,
      @Nullable ListSubscription list,
      SubscriptionParameters terms) {
    return new Subscription(
        ThreadLocalRandom.current().nextLong(),
        dialog,
        target,
        entity.equals(target.uri()) ? target.uri() : entity,
        watcher,
        outside.policy().bypassesRules(dialog, watcher),
        (list != null && list.sealed()) || SubscriptionEncryption.applies(outside, watcher, terms),
        list == null ? null : list.subject().id(),
        terms);
  }

  public Stored.Key key() {
    return Stored.Key.of(ShardKey.of(target), dialog.id());
  }

  public boolean isUrgent() {
    return dialog.isEmergency() || terms.qos().emergency();
  }

  public Subscription with(Dialog changed, SubscriptionParameters agreed) {
    return new Subscription(
        number, changed, target, entity, watcher, bypassesRules, sealed, list, agreed);
  }

  public Subscription asSealed() {
    return new Subscription(
        number, dialog, target, entity, watcher, bypassesRules, true, list, terms);
  }

  /** A client that the operator no longer lists is from then on a watcher like any other. */
  public Subscription under(OperatorPolicy policy) {
    return bypassesRules && !policy.bypassesRules(dialog, watcher)
        ? new Subscription(number, dialog, target, entity, watcher, false, sealed, list, terms)
        : this;
  }

  /** The same, with the one copy of its Target's name that all its watchers share. */
  public Subscription at(UserId same) {
    String name = entity.equals(same.uri()) ? same.uri() : entity;
    return new Subscription(
        number, dialog, same, name, watcher, bypassesRules, sealed, list, terms);
  }
}
