package org.locsip.notifier.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How a watcher's grant at another server compares with the one before. That server says so in its
 * grant tag: a hash of the grant and, if it can tell, the comparison with the last hash it sent.
 */
public enum GrantChange {
  NONE,

  /** It shows at least as much of every fix. */
  WIDENED,

  /** It no longer covers what was shown of any fix. */
  NARROWED,

  /** It may cover some of what was shown, and not the rest. */
  UNKNOWN;

  /** The tag for a grant with that hash, which differs in this way from the earlier tag's. */
  public String tag(String hash, String earlier) {
    return this == UNKNOWN
        ? hash
        : hash + ";" + name().toLowerCase(Locale.ROOT) + "=" + hashOf(earlier);
  }

  /** A tag that appears or vanishes proves nothing. */
  public static GrantChange between(@Nullable String earlier, @Nullable String tag) {
    if (earlier == null || tag == null) {
      return UNKNOWN;
    }
    String hash = hashOf(tag);
    if (hash.equals(hashOf(earlier))) {
      return NONE;
    } else if (tag.equals(WIDENED.tag(hash, earlier))) {
      return WIDENED;
    }
    return tag.equals(NARROWED.tag(hash, earlier)) ? NARROWED : UNKNOWN;
  }

  public static String hashOf(String tag) {
    return tag.replaceFirst(";.*", "");
  }

  /** Whether what was sent under the earlier grant must not be passed on. */
  public boolean withdraws() {
    return this == NARROWED || this == UNKNOWN;
  }
}
