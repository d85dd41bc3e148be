package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * Digest authentication for SIP and XCAP (RFC 3261 22.4, RFC 7616, RFC 8760), against the accounts
 * and the {@link LocalSecret}.
 *
 * <p>Credentials are valid once. No password is checked before the nonce has shown that the
 * sender's address is real, so a forged source can neither guess nor get somebody else throttled.
 * An unknown name is answered like a wrong password.
 */
public final class DigestAuthenticator {
  /** What is safe between the quotes of a challenge. */
  private static final Pattern DOMAIN = Pattern.compile("[a-z0-9._-]{1,253}");

  /**
   * What Digest needs of a request.
   *
   * @param authorization the values of that header
   * @param claimed the user whom the request claims to be from: From in SIP, the owner of the
   *     document in XCAP. It supplies the domain of the realm, and of a bare user name
   */
  public record Request(
      String method,
      String uri,
      List<String> authorization,
      String address,
      @Nullable UserId claimed) {}

  /**
   * What to offer a client.
   *
   * @param algorithms the preferred one first (RFC 8760 2.3)
   * @param alsoOwnRealm whether to offer {@link Account#REALM} ahead of the user's domain. An HTTP
   *     client picks one realm, but a SIP phone wants a password for each
   */
  public record Offer(List<DigestAlgorithm> algorithms, boolean alsoOwnRealm) {}

  /** Who sent a request, or how to answer it. */
  public sealed interface Result {
    /** The request is this account's. */
    record LoggedIn(Account account) implements Result {}

    /** The request is a command's, which has shown the {@link LocalSecret}. */
    record Local() implements Result {}

    /** The request is an operator's, as one user. Only {@link #authenticateSip} gives this. */
    record Delegated(Delegation delegation) implements Result {}

    /**
     * Answer 401.
     *
     * @param challenges the values of WWW-Authenticate
     * @param wrongPassword whether a login has failed, rather than not been tried
     */
    record Challenged(List<String> challenges, boolean wrongPassword) implements Result {}

    /** Nothing was checked, since too many logins have failed. */
    record Throttled(Duration delay) implements Result {}
  }

  private final Accounts accounts;
  private final String localSecret;
  private final LoginThrottle throttle;
  private final Nonces nonces;

  public DigestAuthenticator(
      Accounts accounts, String localSecret, LoginThrottle throttle, InstantSource clock) {
    this.accounts = accounts;
    this.localSecret = localSecret;
    this.throttle = throttle;
    nonces = new Nonces(clock);
  }

  /** For the server on this data folder. Makes the local secret if there is none. */
  public static DigestAuthenticator of(Accounts accounts, Path data, InstantSource clock)
      throws IOException {
    return new DigestAuthenticator(
        accounts, LocalSecret.readOrCreate(data), LoginThrottle.SHARED, clock);
  }

  public Result authenticate(Request request, Offer offer) throws IOException {
    return authenticate(request, offer, false);
  }

  /** Also takes a {@link Delegation}. */
  public Result authenticateSip(Request request, Offer offer) throws IOException {
    return authenticate(request, offer, true);
  }

  private Result authenticate(Request request, Offer offer, boolean sip) throws IOException {
    List<DigestCredentials> given =
        request.authorization().stream()
            .flatMap(header -> DigestCredentials.parse(header, request.uri()).stream())
            .toList();
    // A phone goes on sending its answers to earlier challenges, and those for a proxy's realm.
    Optional<DigestCredentials> fresh =
        given.stream()
            .filter(each -> nonces.isFresh(each.nonce(), each.count(), request.address()))
            .reduce((earlier, later) -> later);
    if (fresh.isEmpty()) {
      return challengeClaimedUser(request, offer, !given.isEmpty());
    }
    DigestCredentials credentials = fresh.get();
    if (!offer.algorithms().contains(credentials.algorithm())) {
      return challengeClaimedUser(request, offer, false);
    }
    if (credentials.username().equals(LocalSecret.USER)) {
      return provesSecret(localSecret, credentials, request)
          ? new Result.Local()
          : challengeClaimedUser(request, offer, false);
    }
    Optional<Delegation> delegation =
        sip ? Delegation.claimedBy(credentials.username(), accounts) : Optional.empty();
    return delegation.isPresent()
            && provesSecret(delegation.get().password(localSecret), credentials, request)
        ? new Result.Delegated(delegation.get())
        : checkPassword(credentials, request, offer);
  }

  /** Not throttled: it cannot be guessed, and a failing client must not lock the commands out. */
  private boolean provesSecret(String secret, DigestCredentials credentials, Request request) {
    String hash = credentials.algorithm().hash(credentials.username(), credentials.realm(), secret);
    return credentials.proves(hash, request.method(), request.uri()) && use(credentials, request);
  }

  private Result checkPassword(DigestCredentials credentials, Request request, Offer offer)
      throws IOException {
    String name = accountName(credentials, request);
    Optional<Account> account = accounts.find(name);
    Optional<String> hash =
        account.flatMap(
            found ->
                found.hash(credentials.algorithm(), credentials.username(), credentials.realm()));
    if (!Account.realms(name).contains(credentials.realm())
        || (needsMd5(account, offer) && !isMd5InOwnRealm(credentials))) {
      // The challenge was made for the claimed user, and does not suit this account.
      return challenge(request, offer, name, true);
    }
    boolean right;
    try {
      right =
          throttle.attempt(
              request.address(),
              name,
              () ->
                  hash.filter(it -> credentials.proves(it, request.method(), request.uri()))
                      .isPresent(),
              proved -> proved);
    } catch (LoginThrottle.ThrottledException e) {
      return new Result.Throttled(e.delay());
    }
    if (!right) {
      return new Result.Challenged(challengeClaimedUser(request, offer, false).challenges(), true);
    }
    return use(credentials, request)
        ? new Result.LoggedIn(account.orElseThrow())
        : challenge(request, offer, name, true);
  }

  private boolean use(DigestCredentials credentials, Request request) {
    return nonces.use(credentials.nonce(), credentials.count(), request.address());
  }

  private static boolean needsMd5(Optional<Account> account, Offer offer) {
    return offer.algorithms().contains(DigestAlgorithm.MD5)
        && account.filter(Account::hasOnlyMd5).isPresent();
  }

  private static boolean isMd5InOwnRealm(DigestCredentials credentials) {
    return credentials.algorithm() == DigestAlgorithm.MD5
        && credentials.realm().equals(Account.REALM);
  }

  /** A bare user name is in the realm's domain, or else in the claimed user's or the only one. */
  private String accountName(DigestCredentials credentials, Request request) throws IOException {
    String username = credentials.username();
    if (username.contains("@")) {
      return username;
    }
    if (!credentials.realm().equals(Account.REALM)) {
      return username + "@" + credentials.realm();
    }
    String domain =
        request.claimed() == null ? accounts.soleDomain().orElse(null) : request.claimed().domain();
    // An operator's name and a telephone number are whole names without a domain.
    return domain == null || accounts.find(username).isPresent()
        ? username
        : username + "@" + domain;
  }

  private Result.Challenged challengeClaimedUser(Request request, Offer offer, boolean stale)
      throws IOException {
    UserId user = request.claimed();
    String name =
        user == null
            ? accounts.soleDomain().map(domain -> "@" + domain).orElse("")
            : user.uri().substring(user.uri().indexOf(':') + 1);
    return challenge(request, offer, name, stale);
  }

  /**
   * Challenges in the ways that an account of this name can answer.
   *
   * @param stale tells the client to answer again without asking its user (RFC 7616 3.3)
   */
  private Result.Challenged challenge(Request request, Offer offer, String name, boolean stale)
      throws IOException {
    boolean onlyMd5 = needsMd5(accounts.lastKnown(name), offer);
    String nonce = nonces.issue(request.address());
    List<String> challenges = new ArrayList<>();
    for (String realm : onlyMd5 ? List.of(Account.REALM) : realms(name, offer)) {
      for (DigestAlgorithm algorithm :
          onlyMd5 ? List.of(DigestAlgorithm.MD5) : offer.algorithms()) {
        challenges.add(
            "Digest realm=\"%s\", nonce=\"%s\", qop=\"auth\", algorithm=%s%s"
                .formatted(realm, nonce, algorithm.token(), stale ? ", stale=true" : ""));
      }
    }
    return new Result.Challenged(challenges, false);
  }

  /** A number's account has no domain, though a phone writes it with one. */
  private static List<String> realms(String name, Offer offer) {
    String domain = name.substring(name.lastIndexOf('@') + 1).toLowerCase(Locale.ROOT);
    if (!name.contains("@")
        || name.startsWith("+")
        || domain.endsWith(".invalid")
        || !DOMAIN.matcher(domain).matches()) {
      return List.of(Account.REALM);
    }
    return offer.alsoOwnRealm() ? List.of(Account.REALM, domain) : List.of(domain);
  }
}
