package org.locsip.policy.edit;

import org.locsip.location.identity.UserId;

/**
 * Warnings about a Target that has both a SIP and a tel URI. Each follows its own document, and the
 * other's only if it has none. They are for whoever edits the rules without knowing that URI: the
 * XDMS does not know who is paired, and the notifier only while a publication lasts.
 */
public final class OtherUri {
  private OtherUri() {}

  public static String whenCreated(UserId target) {
    return "This is a new rule document. If the Target has a %s URI too, it no longer borrows that one's rules."
        .formatted(scheme(target));
  }

  public static String whenBlocked(UserId target) {
    return "If the Target has a %s URI with rules of its own, block the watcher there too."
        .formatted(scheme(target));
  }

  public static String whenAbsent(UserId target) {
    return "If the Target has a %s URI with rules, it follows those instead."
        .formatted(scheme(target));
  }

  private static String scheme(UserId target) {
    return target.uri().startsWith("tel:") ? "SIP" : "tel";
  }
}
