package org.locsip.location.identity;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Decides which user a URI names. The scheme ({@code sip}, {@code sips} or {@code pres}), the
 * host's case and final dot, a port and URI parameters do not tell users apart. In a local domain,
 * a global number with {@code user=phone} is its tel URI.
 *
 * @param localDomains the domains that this operator serves; none means all
 */
public record Users(Set<String> localDomains) {

  public static final Users ALL_LOCAL = new Users(Set.of());

  private static final Pattern SIP =
      Pattern.compile(
          "(?:sips?|pres):(?:([^@:\\s]++)(?::[^@]*+)?@)?"
              + "([a-z0-9._-]++|\\[[0-9a-f:.]++])(?::\\d++)?(;[^?\\s]*+)?(?:\\?\\S*+)?",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern NUMBER =
      Pattern.compile("(\\+[0-9().-]++|[0-9a-f*#().-]++)(;\\S*)?");
  private static final Pattern DISTINGUISHING =
      Pattern.compile(";(ext|isub|phone-context)=([^;]+)");
  private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");
  private static final String UNESCAPED = "!*'()&=+$,;?/";

  /** Controls, spaces other than U+0020, and Unicode's default ignorable and blank characters. */
  private static final Pattern INVISIBLE =
      Pattern.compile(
          "[\\p{Cc}\\p{Cf}\\p{Z}\\x{34F}\\x{115F}\\x{1160}\\x{17B4}\\x{17B5}\\x{180B}-\\x{180F}"
              + "\\x{2065}\\x{2800}\\x{3164}\\x{FE00}-\\x{FE0F}\\x{FFA0}\\x{FFF0}-\\x{FFF8}"
              + "\\x{E0000}-\\x{E0FFF}&&[^ ]]");

  public Users {
    localDomains =
        localDomains.stream().map(Users::canonicalHost).collect(Collectors.toUnmodifiableSet());
  }

  /**
   * The user that a SIP, presence or tel URI names. Empty if it is none of these, or if the name
   * has an {@link #invisibleCharacter}: it would look like another user's, and match no rule for
   * them.
   */
  public Optional<UserId> parse(String uri) {
    return read(uri.strip()).map(UserId::withoutFinalDot).filter(UserId::isCanonical);
  }

  /**
   * For a SIP URI that {@link #parse} takes for a number, that number as a user of its domain, such
   * as {@code sip:+15550100@example.com}.
   */
  public Optional<UserId> sipFormOfNumber(String uri) {
    Matcher sip = SIP.matcher(uri.strip());
    if (!sip.matches()) {
      return Optional.empty();
    }
    return parse(uri)
        .filter(UserId::isTel)
        .map(
            tel -> new UserId("sip:" + tel.uri().substring(4) + "@" + canonicalHost(sip.group(2))));
  }

  /** The first invisible or control character, percent-encoded or not, such as {@code U+200B}. */
  public static Optional<String> invisibleCharacter(String name) {
    if (isPlainAscii(name)) {
      return Optional.empty();
    }
    Matcher found = INVISIBLE.matcher(PercentEncoding.decodeLeniently(name));
    return found.find()
        ? Optional.of(String.format(Locale.ROOT, "U+%04X", found.group().codePointAt(0)))
        : Optional.empty();
  }

  /** The name that a person sees in this one. */
  public static String withoutInvisibleCharacters(String name) {
    return ESCAPES
        .matcher(INVISIBLE.matcher(name).replaceAll(""))
        .replaceAll(
            escapes -> {
              String visible =
                  INVISIBLE
                      .matcher(PercentEncoding.decodeLeniently(escapes.group()))
                      .replaceAll("");
              return Matcher.quoteReplacement(canonicalEscapes(visible.replace("%", "%25")));
            });
  }

  public static String withScheme(String user) {
    String name = user.strip();
    if (name.matches("\\+[\\d().-]+")) {
      return "tel:" + name;
    }
    return name.matches("[^:]+@.+") ? "sip:" + name : name;
  }

  /** A domain as {@link UserId#domain} spells it. */
  public static String canonicalHost(String host) {
    return withoutFinalDot(host).toLowerCase(Locale.ROOT);
  }

  static String withoutFinalDot(String name) {
    return name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
  }

  private static boolean isPlainAscii(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c < ' ' || c > '~' || c == '%') {
        return false;
      }
    }
    return true;
  }

  private Optional<UserId> read(String text) {
    if (text.regionMatches(true, 0, "tel:", 0, 4)) {
      return telephone(text.substring(4));
    }
    Matcher sip = SIP.matcher(text);
    if (!sip.matches() || sip.group(2).equals(".")) {
      return Optional.empty();
    }
    String host = sip.group(2).toLowerCase(Locale.ROOT);
    if (sip.group(1) == null) {
      return Optional.of(new UserId("sip:" + host));
    }
    String user = canonicalEscapes(sip.group(1));
    boolean phone = (sip.group(3) + ";").toLowerCase(Locale.ROOT).contains(";user=phone;");
    Optional<UserId> number =
        phone && user.startsWith("+") && isLocal(host) ? telephone(user) : Optional.empty();
    return number.or(() -> Optional.of(new UserId("sip:" + user + "@" + host)));
  }

  public boolean isLocal(String domain) {
    return localDomains.isEmpty() || localDomains.contains(canonicalHost(domain));
  }

  /** RFC 3966 4: separators and case mean nothing, but an extension or a context does. */
  private static Optional<UserId> telephone(String subscriber) {
    Matcher number = NUMBER.matcher(subscriber.toLowerCase(Locale.ROOT));
    if (!number.matches()) {
      return Optional.empty();
    }
    String digits = withoutSeparators(number.group(1));
    if (digits.isEmpty() || digits.equals("+")) {
      return Optional.empty();
    }
    String parameters =
        DISTINGUISHING
            .matcher(String.valueOf(number.group(2)))
            .results()
            .filter(found -> !(digits.startsWith("+") && found.group(1).equals("phone-context")))
            .map(
                found ->
                    found.group(2).matches("\\+?[0-9().-]+")
                        ? ";" + found.group(1) + "=" + withoutSeparators(found.group(2))
                        : found.group())
            .sorted()
            .collect(Collectors.joining());
    return Optional.of(new UserId("tel:" + digits + parameters));
  }

  private static String withoutSeparators(String number) {
    return number.replaceAll("[().-]", "");
  }

  /** RFC 3261 19.1.4: {@code %61lice} is {@code alice}. Escapes only what a user part must. */
  private static String canonicalEscapes(String user) {
    return user.chars().allMatch(c -> PercentEncoding.isPlain(c, UNESCAPED))
        ? user
        : PercentEncoding.encode(PercentEncoding.octets(user), UNESCAPED);
  }
}
