package org.locsip.sip.hsa;

import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The start of our tag in a dialog that is both counted and served by this server. It names the
 * user's shard, so that whichever node serves the dialog knows where to report its end.
 */
final class QuotaTag {
  private static final Pattern IN_HEADER = Pattern.compile(";tag=q([0-9a-f]{2})\\.");

  private QuotaTag() {}

  static String prefix(int shard) {
    return "q%02x.".formatted(shard);
  }

  /** Empty unless this From or To is ours in a counted dialog. */
  static OptionalInt shardIn(String header) {
    Matcher tag = IN_HEADER.matcher(header);
    return tag.find() ? OptionalInt.of(Integer.parseInt(tag.group(1), 16)) : OptionalInt.empty();
  }
}
