package org.locsip.notifier.presence;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.GrantChange;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.targets.WatcherAccess;
import org.locsip.policy.Grant;

/**
 * Tells another server, which may hold states for a slow watcher, when that watcher's grant has
 * changed. It is a keyed hash of what the rules grant, so it is the same in a new dialog and after
 * a restart. No watcher gets it, since it would distinguish a withheld location from an unknown
 * one.
 */
final class GrantTag {
  private final UserId target;
  private final WatcherAccess access;
  private final KeyDerivation keys;
  private @Nullable String value;
  private String otherTargets = "";
  private boolean owed;

  /** The last tag that was sent, and its grant if a later one can be compared with that. */
  private String sent = "";

  private @Nullable Grant sentGrant;

  GrantTag(UserId target, WatcherAccess access, KeyDerivation keys) {
    this.target = target;
    this.access = access;
    this.keys = keys;
  }

  /**
   * Follows a new decision.
   *
   * @param narrowed stands in for the comparison after a restart, when the last tag is not known
   */
  void update(boolean narrowed) {
    String before = value;
    value = compute();
    owed |= before == null ? narrowed : !before.equals(value);
  }

  /** Another Target in a range filter grants something else. */
  void otherTargetGrantChanged() {
    otherTargets = KeyDerivation.randomTag();
    sentGrant = null;
    update(true);
  }

  /** Whether it has changed since the last NOTIFY. */
  boolean isOwed() {
    return owed;
  }

  /** For a NOTIFY that is about to go. */
  String take() {
    owed = false;
    value = value == null ? compute() : value;
    if (!value.equals(GrantChange.hashOf(sent))) {
      Grant grant = access.uniformGrant();
      sent = changeTo(grant).tag(value, sent);
      sentGrant = grant;
    }
    return sent;
  }

  private GrantChange changeTo(@Nullable Grant grant) {
    if (grant == null || sentGrant == null) {
      return GrantChange.UNKNOWN;
    }
    return grant.covers(sentGrant) ? GrantChange.WIDENED : GrantChange.NARROWED;
  }

  private String compute() {
    String text = String.join("\n", target.uri(), access.describeGrants(), otherTargets);
    return keys.entityTag(List.of(new Part("grant", null, text.getBytes(StandardCharsets.UTF_8))));
  }
}
