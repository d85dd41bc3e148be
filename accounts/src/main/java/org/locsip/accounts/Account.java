package org.locsip.accounts;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * Someone who may log in.
 *
 * <p>Digest hashes the password together with the user name and the realm, and clients differ in
 * both. So {@code alice@example.com} has a hash for each of the names {@code alice@example.com} and
 * {@code alice}, in each of the realms {@code locsip} and {@code example.com}, by each algorithm.
 * An account file of format version 1 has only {@code md5}: the whole name in {@code locsip}.
 *
 * @param name {@code alice@example.com}, {@code +15550100}, or an operator's name
 * @param hashes Digest's H(A1) in hexadecimal, under keys such as {@code sha-256.user.domain}
 */
public record Account(String name, boolean operator, Map<String, String> hashes) {
  /** The realm that every account is in. It is part of the stored hashes, so it cannot change. */
  public static final String REALM = "locsip";

  static Account withPassword(String name, boolean operator, String password) {
    Map<String, String> hashes = new HashMap<>();
    for (DigestAlgorithm algorithm : DigestAlgorithm.values()) {
      for (String username : usernames(name)) {
        for (String realm : realms(name)) {
          hashes.put(
              key(name, algorithm, username, realm), algorithm.hash(username, realm, password));
        }
      }
    }
    return new Account(name, operator, Map.copyOf(hashes));
  }

  /** The realms in which an account of this name can log in. */
  static List<String> realms(String name) {
    int at = name.lastIndexOf('@');
    return at < 0
        ? List.of(REALM)
        : List.of(REALM, name.substring(at + 1).toLowerCase(Locale.ROOT));
  }

  private static List<String> usernames(String name) {
    int at = name.lastIndexOf('@');
    return at < 0 ? List.of(name) : List.of(name, name.substring(0, at));
  }

  private static String key(String name, DigestAlgorithm algorithm, String username, String realm) {
    return algorithm.token().toLowerCase(Locale.ROOT)
        + (username.equals(name) ? "" : ".user")
        + (realm.equals(REALM) ? "" : ".domain");
  }

  /** H(A1) of RFC 7616 3.4.2, if the account can log in that way. */
  Optional<String> hash(DigestAlgorithm algorithm, String username, String realm) {
    return usernames(name).contains(username) && realms(name).contains(realm)
        ? Optional.ofNullable(hashes.get(key(name, algorithm, username, realm)))
        : Optional.empty();
  }

  /** True for an account of format version 1, until its password is set again. */
  boolean hasOnlyMd5() {
    return hash(DigestAlgorithm.SHA_256, name, REALM).isEmpty();
  }

  /** Changes with the password, and is of no use for logging in. */
  public String fingerprint() {
    return DigestAlgorithm.SHA_256.hash(name, String.valueOf(hashes.get("md5"))).substring(0, 12);
  }

  /** The SIP or tel identity of this account. An operator's bare name has none. */
  public Optional<UserId> user(Users users) {
    if (name.contains("@")) {
      return users.parse("sip:" + name);
    }
    return name.startsWith("+") ? users.parse("tel:" + name) : Optional.empty();
  }

  /** Leaves the hashes out, since each is as good as the password to this server. */
  @Override
  public String toString() {
    return operator ? name + " (operator)" : name;
  }
}
