package org.locsip.settings;

import java.util.Optional;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * Someone who may log in.
 *
 * @param name {@code alice@example.com}, {@code +15550100}, or an operator's name
 * @param digest HTTP Digest's H(A1), in hexadecimal: the MD5 of name, realm and password
 */
public record Account(String name, boolean operator, String digest) {

  /** The user whose documents this account owns. A bare name is nobody's address. */
  public Optional<UserId> user(Users users) {
    if (name.contains("@")) {
      return users.parse("sip:" + name);
    }
    return name.startsWith("+") ? users.parse("tel:" + name) : Optional.empty();
  }

  /** Leaves the digest out, since it is as good as the password to this server. */
  @Override
  public String toString() {
    return operator ? name + " (operator)" : name;
  }
}
