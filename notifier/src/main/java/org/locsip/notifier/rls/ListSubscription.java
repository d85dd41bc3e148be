package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.LocationSubscriptionData;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.targets.SubscriptionEncryption;
import org.locsip.policy.Watcher;

/**
 * A list subscription as it is stored.
 *
 * @param maxForwards what is left for its back-end subscriptions
 * @param encrypted whether it has ever been encrypted, so that it must stay so
 */
public record ListSubscription(
    Dialog dialog,
    Subject subject,
    Watcher watcher,
    int maxForwards,
    SubscriptionParameters parameters,
    ForwardedDocuments documents,
    boolean encrypted)
    implements Stored, LocationSubscriptionData<ListSubscription> {
  @Override
  public Key key() {
    return Key.of(ShardKey.of(dialog.id()), dialog.id());
  }

  @Override
  public String entity() {
    return subject.uri();
  }

  @Override
  public ListSubscription with(Dialog changed) {
    return new ListSubscription(
        changed, subject, watcher, maxForwards, parameters, documents, encrypted);
  }

  @Override
  public ListSubscription with(Rates agreed) {
    return with(parameters.with(agreed), documents);
  }

  /** LOCSIP 5.3: a list holds no location back for longer than the QoS's maximum age. */
  @Override
  public Rates agreeTo(Rates asked, double operatorMaxRate, Instant now) {
    Duration maxAge = parameters.qos().maxAge();
    Rates wanted =
        subject.isList() && maxAge != null && !maxAge.isZero()
            ? asked.holdingAtMost(maxAge)
            : asked;
    return LocationSubscriptionData.super.agreeTo(wanted, operatorMaxRate, now);
  }

  /** The same, with the rates that follow from its last SUBSCRIBE's. */
  ListSubscription agreeingTo(Rates asked, double operatorMaxRate) {
    return with(agreeTo(asked, operatorMaxRate, parameters.requested()));
  }

  ListSubscription with(SubscriptionParameters agreed, ForwardedDocuments forwarded) {
    return new ListSubscription(
        dialog, subject, watcher, maxForwards, agreed, forwarded, encrypted);
  }

  ListSubscription with(FlattenedList edited) {
    return new ListSubscription(
        dialog, subject.with(edited), watcher, maxForwards, parameters, documents, encrypted);
  }

  @Override
  public ListSubscription unconditional() {
    return with(parameters.unconditional(), documents);
  }

  /** The watcher may have been sent another state than the one whose entity tag was stored. */
  ListSubscription restored() {
    return isPaused() ? this : unconditional();
  }

  /**
   * The same, marked as encrypted if it is so now.
   *
   * @throws NoKeyException if it must be, and cannot
   */
  ListSubscription checked(NotifierContext context) throws NoKeyException {
    return new ListSubscription(
        dialog, subject, watcher, maxForwards, parameters, documents, cipher(context) != null);
  }

  Encryption.@Nullable WatcherCipher cipher(NotifierContext context) throws NoKeyException {
    return SubscriptionEncryption.cipherOf(context, watcher, parameters, encrypted);
  }

  /** A peer domain cannot ask our BSF, so it gets no B-TID if this server can encrypt instead. */
  List<Part> documentsFor(UserId member, BackEndRequest.@Nullable Route route) {
    SharedKey key = parameters.key();
    boolean encryptsHere =
        route != null && route.peerDomain() != null && key != null && !key.isPassedOn();
    return (encryptsHere ? documents.withoutKeyId() : documents).forMember(member, subject.id());
  }

  /** Whether its watcher is erased, or the one Target in another domain that it is for. */
  public boolean endsWith(Erased erased) {
    return erased.covers(watcher, parameters.requested())
        || erased.covers(subject.id(), parameters.requested());
  }

  /** A stored list keeps its members, since they are those of its owner's document. */
  public ListSubscription without(Erased erased) {
    List<FlattenedList.Member> members = subject.list().members();
    List<FlattenedList.Member> rest =
        members.stream().filter(it -> !erased.covers(it.id(), parameters.requested())).toList();
    return subject.owner() != null || rest.size() == members.size()
        ? this
        : with(new FlattenedList(subject.list().name(), rest));
  }

  public boolean isFetch() {
    return parameters.isFetch();
  }
}
