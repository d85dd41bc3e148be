package org.locsip.notifier.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

/**
 * Who watches which Target, in which dialog and with what parameters.
 *
 * @param number a short name for it, unique at its Target
 * @param entity the Request-URI, as the watcher wrote it (LOCSIP 5.2.1.7)
 * @param bypassesRules whether it is a listed emergency client's, in an emergency
 * @param encrypted whether any SUBSCRIBE of it asked for encryption, so it never gets clear text
 * @param list the list whose member the Target is. The dialog's id is then the list's.
 */
public record Subscription(
    long number,
    Dialog dialog,
    UserId target,
    String entity,
    Watcher watcher,
    boolean bypassesRules,
    boolean encrypted,
    @Nullable UserId list,
    SubscriptionParameters parameters)
    implements LocationSubscriptionData<Subscription> {
  /** A list ends its members itself. They expire this much later, in case a crash prevents it. */
  public static final Duration MEMBER_GRACE = Duration.ofMinutes(10);

  @Override
  public Stored.Key key() {
    return Stored.Key.of(ShardKey.of(target), dialog.id());
  }

  /** A filter may be addressed to the Target by its other URI, or by that of a list. */
  public Filter filter(@Nullable UserId alias) {
    UserId also = list == null ? alias : list;
    return parameters.filters().filterFor(target, also == null ? target : also);
  }

  @Override
  public Subscription with(Dialog changed) {
    return new Subscription(
        number, changed, target, entity, watcher, bypassesRules, encrypted, list, parameters);
  }

  @Override
  public Subscription with(Rates agreed) {
    return with(parameters.with(agreed), false);
  }

  /** Once it has been encrypted, it stays so. */
  public Subscription with(SubscriptionParameters agreed, boolean encrypts) {
    return new Subscription(
        number,
        dialog,
        target,
        entity,
        watcher,
        bypassesRules,
        encrypted || encrypts,
        list,
        agreed);
  }

  @Override
  public Subscription unconditional() {
    return with(parameters.unconditional(), false);
  }

  /** A client that the operator no longer lists is from then on a watcher like any other. */
  public Subscription under(OperatorPolicy policy) {
    return bypassesRules && !policy.bypassesRules(dialog, watcher)
        ? new Subscription(
            number, dialog, target, entity, watcher, false, encrypted, list, parameters)
        : this;
  }

  /** The same subscription to another Target. */
  public Subscription at(UserId other, long itsNumber) {
    return new Subscription(
        itsNumber, dialog, other, other.uri(), watcher, bypassesRules, encrypted, list, parameters);
  }

  /** The same, with the one copy of its Target's name that all its watchers share. */
  public Subscription sharing(UserId same) {
    String name = entity.equals(same.uri()) ? same.uri() : entity;
    return new Subscription(
        number, dialog, same, name, watcher, bypassesRules, encrypted, list, parameters);
  }
}
