package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.locsip.location.identity.UserId;

/**
 * Lets an operator's command on another machine act as one user over SIP, without the operator's
 * password crossing SIP. Its Digest password is a MAC under the {@link LocalSecret}, so nothing is
 * stored. It holds until the operator's password or role changes.
 */
public record Delegation(Account operator, UserId user) {
  private static final String HMAC = "HmacSHA256";
  private static final HexFormat HEX = HexFormat.of();

  /** No account's name begins so. */
  private static final Pattern USERNAME =
      Pattern.compile("~((?:[0-9a-f]{2})++)\\.((?:[0-9a-f]{2})++)");

  /** What a Digest user name claims, if it has this form and names an operator. */
  static Optional<Delegation> claimedBy(String username, Accounts accounts) throws IOException {
    Matcher parts = USERNAME.matcher(username);
    return parts.matches()
        ? accounts
            .find(decode(parts.group(1)))
            .filter(Account::operator)
            .map(operator -> new Delegation(operator, new UserId(decode(parts.group(2)))))
        : Optional.empty();
  }

  public String username() {
    return "~" + encode(operator.name()) + "." + encode(user.uri());
  }

  /** For the server on this data folder. */
  public String password(Path data) throws IOException {
    return password(LocalSecret.readOrCreate(data));
  }

  String password(String localSecret) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(localSecret.getBytes(UTF_8), HMAC));
      return HEX.formatHex(
          mac.doFinal((username() + " " + operator.fingerprint()).getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has " + HMAC, e);
    }
  }

  private static String encode(String text) {
    return HEX.formatHex(text.getBytes(UTF_8));
  }

  private static String decode(String hex) {
    return new String(HEX.parseHex(hex), UTF_8);
  }
}
