package org.locsip.client.command;

import org.locsip.location.identity.UserId;

/**
 * Warnings about a Target that has both a SIP and a tel URI. Each follows its own document, and the
 * other's only if it has none. The XDMS does not know who is paired, so neither does a command.
 */
final class OtherUri {
  private OtherUri() {}

  static String whenCreated(UserId target) {
    return "This is a new rule document. If the Target has a %s URI too, it no longer borrows that one's rules."
        .formatted(scheme(target));
  }

  static String whenBlocked(UserId target) {
    return "If the Target has a %s URI with rules of its own, block the watcher there too."
        .formatted(scheme(target));
  }

  static String whenAbsent(UserId target) {
    return "If the Target has a %s URI with rules, it follows those instead."
        .formatted(scheme(target));
  }

  private static String scheme(UserId target) {
    return target.uri().startsWith("tel:") ? "SIP" : "tel";
  }
}
