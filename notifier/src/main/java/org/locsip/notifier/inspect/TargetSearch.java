package org.locsip.notifier.inspect;

import java.text.Normalizer;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;

/**
 * Finds any part of a URI as a person writes it: in any case, with or without percent-encoding, and
 * a number with any separators.
 */
public final class TargetSearch implements Predicate<UserId> {
  private static final Pattern SEPARATORS = Pattern.compile("[\\h\\p{Pd}\\p{Cf}()./]");
  private static final Pattern NUMBER = Pattern.compile("(tel:)?\\+?\\d+");

  private final String text;

  /** Null unless the text may be part of a telephone number. */
  private final @Nullable String digits;

  public TargetSearch(String typed) {
    text = readable(typed).strip();
    String bare = SEPARATORS.matcher(text).replaceAll("");
    digits = NUMBER.matcher(bare).matches() ? bare.replace("tel:", "") : null;
  }

  @Override
  public boolean test(UserId user) {
    String uri = user.uri();
    return text.isEmpty()
        || readable(uri).contains(text)
        || (digits != null && isNumber(uri) && withoutSeparators(user).contains(digits));
  }

  private static boolean isNumber(String uri) {
    return uri.startsWith("tel:") || uri.startsWith("sip:+");
  }

  /** A tel URI is stored without any. */
  private static String withoutSeparators(UserId user) {
    return user.isTel() ? user.uri() : SEPARATORS.matcher(user.uri()).replaceAll("");
  }

  private static String readable(String uri) {
    String decoded = uri.indexOf('%') < 0 ? uri : PercentEncoding.decodeLeniently(uri);
    return Normalizer.normalize(decoded, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }
}
