package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.Part;
import org.locsip.policy.Decision;

/**
 * Tells another server, which may hold states for a slow watcher, when that watcher's grant has
 * changed. It is a keyed hash of what the rules grant, so it is the same in a new dialog and after
 * a restart. No watcher gets it, since it would tell a withheld location from an unknown one.
 */
final class GrantTag {

  private final Watch watch;
  private @Nullable String value;
  private String otherTargets = "";
  private boolean owed;

  GrantTag(Watch watch) {
    this.watch = watch;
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
  void otherTargetRegranted() {
    otherTargets = KeyDerivation.randomTag();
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
    return value;
  }

  private String compute() {
    Decision decision = watch.decision;
    boolean reliable = watch.bypassesRules() || watch.target.rules().isReliable();
    String text =
        String.join(
            "\n",
            watch.target.id().uri(),
            decision != null && reliable ? decision.describeGrants() : "",
            otherTargets);
    return watch
        .target
        .outside()
        .keys()
        .entityTag(List.of(new Part("grant", null, text.getBytes(UTF_8))));
  }
}
