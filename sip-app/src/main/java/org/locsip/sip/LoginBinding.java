package org.locsip.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.accounts.Account;

/**
 * The account and password with which a Contact was given. It is kept as a parameter of the
 * dialog's remote target, so it is stored with it, and a refresh replaces both together.
 */
record LoginBinding(String account, String fingerprint) {
  private static final String PARAMETER = ";locsip-login=";
  private static final Pattern FORM =
      Pattern.compile(PARAMETER + "(\\p{XDigit}+)-((?:[\\w.*-]++|%\\p{XDigit}{2})++)$");

  static LoginBinding of(Account account) {
    return new LoginBinding(account.name(), account.fingerprint());
  }

  static Optional<LoginBinding> in(String uri) {
    if (!uri.contains(PARAMETER)) {
      return Optional.empty();
    }
    Matcher found = FORM.matcher(uri);
    return found.find()
        ? Optional.of(new LoginBinding(URLDecoder.decode(found.group(2), UTF_8), found.group(1)))
        : Optional.empty();
  }

  /** A Request-URI has no headers (RFC 3261 19.1.1), so the parameter ends the URI. */
  String addTo(String uri) {
    int headers = uri.indexOf('?', uri.indexOf('@') + 1);
    return (headers < 0 ? uri : uri.substring(0, headers)) + parameter();
  }

  String removeFrom(String uri) {
    return uri.substring(0, uri.lastIndexOf(PARAMETER));
  }

  private String parameter() {
    return PARAMETER + fingerprint + "-" + URLEncoder.encode(account, UTF_8);
  }
}
