package org.locsip.notifier.feed;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.locsip.filters.FilterSet;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.LocationSubscriptionData;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.policy.Watcher;

/**
 * A feed as it is stored.
 *
 * @param dialog gives it an id, and has no SIP headers
 * @param agreed when its members' parameters last changed
 * @param expires when it is removed with all that is unread, some time after its settings' expiry
 * @param dropped the Targets whose {@code DROPPED} has been stored, and is not repeated at a
 *     restart
 */
public record FeedRecord(
    Dialog dialog,
    String application,
    Watcher watcher,
    FeedMessage.Members members,
    FeedSettings settings,
    Instant agreed,
    Instant expires,
    List<UserId> dropped)
    implements Stored, LocationSubscriptionData<FeedRecord> {
  private static final String NAME_PREFIX = "urn:locsip:subscription:";

  static DialogId dialogOf(String id) {
    return new DialogId(id, id, "");
  }

  String id() {
    return dialog.id().localTag();
  }

  /** Whose stored lists it may name. An application is one identity. */
  static UserId ownerOf(Watcher watcher) {
    return watcher.identities().iterator().next();
  }

  UserId owner() {
    return ownerOf(watcher);
  }

  /** When its Targets stop reporting. */
  Instant endsAt() {
    return Objects.requireNonNullElse(settings.expires(), expires);
  }

  /** Stands in the audit log and the console where a list's URI would. */
  UserId name() {
    return nameOf(id());
  }

  public static UserId nameOf(String id) {
    return new UserId(NAME_PREFIX + id);
  }

  /** Whether what stands for a list is the name of a feed. */
  public static boolean isName(String list) {
    return list.startsWith(NAME_PREFIX);
  }

  @Override
  public Key key() {
    return Key.of(ShardKey.of(dialog.id()), dialog.id());
  }

  /** For a further record of this feed. */
  static Key keyOf(String id, String part) {
    return new Key(new ShardKey(id), "feed " + part);
  }

  /** Whether its watcher is erased, or the one Target of its geofence. */
  public boolean endsWith(Erased erased) {
    return erased.covers(watcher, agreed)
        || (settings.geofence() != null && !without(erased).equals(this));
  }

  /** A stored list keeps its members, since they are those of its owner's document. */
  public FeedRecord without(Erased erased) {
    List<UserId> rest =
        members.targets().stream().filter(it -> !erased.covers(it, agreed)).toList();
    return members.list() != null || rest.size() == members.targets().size()
        ? this
        : with(new FeedMessage.Members(rest, null));
  }

  FeedRecord with(FeedMessage.Members changed) {
    return new FeedRecord(
        dialog, application, watcher, changed, settings, agreed, expires, droppedAmong(changed));
  }

  List<UserId> droppedAmong(FeedMessage.Members changed) {
    return changed.targets().stream().filter(Set.copyOf(dropped)::contains).toList();
  }

  public FeedRecord withDropped(List<UserId> targets) {
    return new FeedRecord(
        dialog, application, watcher, members, settings, agreed, expires, targets);
  }

  @Override
  public FeedRecord with(Dialog changed) {
    return new FeedRecord(
        changed, application, watcher, members, settings, agreed, expires, dropped);
  }

  /** A feed has no rate of its own. */
  @Override
  public FeedRecord with(Rates rates) {
    return this;
  }

  @Override
  public Rates rates() {
    return Rates.NONE;
  }

  @Override
  public String entity() {
    return name().uri();
  }

  /** Those of each member, before the operator's maximum rate. */
  @Override
  public SubscriptionParameters parameters() {
    return new SubscriptionParameters(
        agreed,
        endsAt(),
        FilterSet.of(settings.filter()),
        settings.qos(),
        settings.rates(),
        null,
        false,
        null);
  }

  @Override
  public FeedRecord unconditional() {
    return this;
  }
}
