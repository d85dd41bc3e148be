package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.accounts.DigestAlgorithm.MD5;
import static org.locsip.accounts.DigestAlgorithm.SHA_256;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.accounts.DigestAuthenticator.Offer;
import org.locsip.accounts.DigestAuthenticator.Request;
import org.locsip.accounts.DigestAuthenticator.Result;
import org.locsip.location.identity.UserId;

class DigestAuthenticatorTest {
  private static final String BOB = "bob@example.com";
  private static final String URI = "sip:alice@example.com";

  @TempDir private Path data;
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private String address = "192.0.2.1";
  private String claimed = "sip:" + BOB;
  private Offer offer = new Offer(List.of(SHA_256, MD5), false);
  private Accounts accounts;
  private DigestAuthenticator authenticator;

  @BeforeEach
  void addBob() throws IOException {
    accounts = new Accounts(data);
    accounts.add(BOB, "sesame", false);
    String secret = LocalSecret.readOrCreate(data);
    authenticator =
        new DigestAuthenticator(accounts, secret, new LoginThrottle(() -> now), () -> now);
  }

  private Result send(String... authorization) throws IOException {
    return authenticator.authenticate(
        new Request(
            "SUBSCRIBE",
            URI,
            List.of(authorization),
            address,
            claimed == null ? null : new UserId(claimed)),
        offer);
  }

  private String nonce() throws IOException {
    return ((Result.Challenged) send()).challenges().get(0).split("\"")[3];
  }

  private static String answer(
      DigestAlgorithm hash, String user, String realm, String password, String nonce, int count) {
    String nc = "%08x".formatted(count);
    String response =
        hash.hash(
            hash.hash(user, realm, password), nonce, nc, "c", "auth", hash.hash("SUBSCRIBE", URI));
    return ("Digest username=\"%s\", realm=\"%s\", nonce=\"%s\", uri=\"%s\", response=\"%s\","
            + " algorithm=%s, qop=auth, nc=%s, cnonce=\"c\"")
        .formatted(user, realm, nonce, URI, response, hash.token(), nc);
  }

  private static String bob(String password, String nonce, int count) {
    return answer(SHA_256, "bob", "example.com", password, nonce, count);
  }

  /** Each challenge in a few words, or else the name of who got in. */
  private static String summary(Result result) {
    if (result instanceof Result.Challenged challenged) {
      return (challenged.wrongPassword() ? "wrong: " : "")
          + String.join("; ", challenged.challenges())
              .replaceAll("Digest realm=\"(.*?)\".*?algorithm=", "$1 ")
              .replace(", stale=true", " stale");
    }
    return result instanceof Result.LoggedIn login ? login.account().name() : result.toString();
  }

  @Test
  void theExampleOfRfc7616IsProved() {
    String header =
        "Digest username=\"Mufasa\", realm=\"http-auth@example.org\", uri=\"/dir/index.html\","
            + " algorithm=SHA-256, nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\","
            + " nc=00000001, cnonce=\"f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ\", qop=auth,"
            + " response=\"753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1\"";
    DigestCredentials credentials =
        DigestCredentials.parse(header, "/dir/index.html").orElseThrow();
    String hash = SHA_256.hash("Mufasa", "http-auth@example.org", "Circle of Life");

    assertThat(credentials.proves(hash, "GET", "/dir/index.html")).isTrue();
    assertThat(credentials.proves(hash, "PUT", "/dir/index.html")).isFalse();
    assertThat(credentials.proves(hash, "GET", "/dir/other.html")).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "bob, example.com",
    "bob, locsip",
    "bob@example.com, example.com",
    "bob@example.com, locsip"
  })
  void anAccountLogsInByEitherNameInEitherRealm(String user, String realm) throws IOException {
    for (DigestAlgorithm hash : DigestAlgorithm.values()) {
      assertThat(summary(send(answer(hash, user, realm, "sesame", nonce(), 1)))).isEqualTo(BOB);
      assertThat(summary(send(answer(hash, user, realm, "guess", nonce(), 1)))).startsWith("wrong");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sip:bob@example.com, example.com",
    "sip:nobody@example.org, example.org",
    "sip:+15550100@example.com, locsip",
    "tel:+15550100, locsip",
    "sip:anonymous@anonymous.invalid, locsip",
    "sip:bob@[::1], locsip"
  })
  void theRealmIsTheSendersDomainAndSha256ComesFirst(String from, String realm) throws IOException {
    claimed = from;
    assertThat(summary(send())).isEqualTo(realm + " SHA-256; " + realm + " MD5");
  }

  @Test
  void aNumberLogsInThoughItsPhoneWritesItWithADomain() throws IOException {
    accounts.add("+15550100", "sesame", false);
    claimed = "sip:+15550100@example.com";
    assertThat(summary(send(answer(MD5, "+15550100", "locsip", "sesame", nonce(), 1))))
        .isEqualTo("+15550100");
  }

  @Test
  void aSenderIsTheAccountWhomeverItClaimsToBe() throws IOException {
    claimed = "sip:alice@example.org";
    assertThat(summary(send(answer(MD5, BOB, "example.org", "sesame", nonce(), 1))))
        .isEqualTo("example.com SHA-256 stale; example.com MD5 stale");
    assertThat(summary(send(answer(MD5, BOB, "example.com", "sesame", nonce(), 1)))).isEqualTo(BOB);
  }

  @Test
  void anAccountFileOfVersion1IsChallengedInTheOnlyWayThatItCanAnswer() throws IOException {
    String md5 = MD5.hash(BOB, "locsip", "old");
    Files.delete(data.resolve("accounts").resolve(H2Storage.FILE));
    Files.writeString(
        data.resolve("accounts/" + BOB), "name=" + BOB + "\noperator=false\nmd5=" + md5 + "\n");

    assertThat(summary(send())).isEqualTo("locsip MD5");
    assertThat(summary(send(bob("old", nonce(), 1)))).isEqualTo("locsip MD5 stale");
    assertThat(summary(send(answer(MD5, BOB, "locsip", "old", nonce(), 1)))).isEqualTo(BOB);
    assertThat(accounts.verify(BOB, "old")).isPresent();
  }

  @Test
  void anUnknownNameIsAnsweredLikeAWrongPassword() throws IOException {
    assertThat(summary(send(answer(SHA_256, "eve", "example.com", "guess", nonce(), 1))))
        .isEqualTo(summary(send(bob("guess", nonce(), 1))));
  }

  @Test
  void eachCountServesOnceInAnyOrder() throws IOException {
    String nonce = nonce();
    for (int count : new int[] {2, 1, 70, 7}) {
      assertThat(summary(send(bob("sesame", nonce, count)))).isEqualTo(BOB);
      assertThat(summary(send(bob("sesame", nonce, count)))).endsWith("stale");
    }
    assertThat(summary(send(bob("sesame", nonce, 6)))).as("below the window").endsWith("stale");
  }

  @Test
  void aNonceEndsWithItsLifetimeEvenIfTheClockGoesBack() throws IOException {
    String nonce = nonce();
    now = now.plus(Nonces.LIFETIME).minusSeconds(1);
    assertThat(summary(send(bob("sesame", nonce, 1)))).isEqualTo(BOB);
    now = now.plusSeconds(1);
    assertThat(summary(send(bob("sesame", nonce, 2)))).endsWith("stale");

    now = now.minusSeconds(3_600);
    assertThat(summary(send(bob("sesame", nonce, 1)))).endsWith("stale");
    assertThat(summary(send(bob("sesame", nonce(), 1)))).isEqualTo(BOB);
  }

  @Test
  void aNonceThatIsForgottenForLackOfRoomCannotBeReplayed() {
    Nonces nonces = new Nonces(() -> now);
    String first = nonces.issue(address);
    assertThat(nonces.use(first, 1, address)).isTrue();
    for (int i = 0; i < Nonces.MAX_IN_USE; i++) {
      assertThat(nonces.use(nonces.issue(address), 1, address)).isTrue();
    }
    assertThat(nonces.use(first, 1, address)).isFalse();
    assertThat(nonces.use(first, 2, address)).isFalse();
  }

  @Test
  void aForgedSourceNeitherGetsInNorGetsThatAddressThrottled() throws IOException {
    String elsewhere = nonce();
    address = "192.0.2.2";
    for (int i = 0; i < 50; i++) {
      assertThat(summary(send(bob("guess", elsewhere, 1)))).doesNotContain("wrong");
      assertThat(summary(send(bob("sesame", elsewhere, 1)))).endsWith("stale");
      assertThat(summary(send(bob("sesame", "made up", 1)))).endsWith("stale");
    }
    assertThat(summary(send(bob("sesame", nonce(), 1)))).isEqualTo(BOB);
  }

  @Test
  void guessesAreThrottledButTheCommandsGoOn() throws IOException {
    for (int i = 0; i < 10; i++) {
      assertThat(summary(send(bob("guess", nonce(), 1)))).startsWith("wrong");
    }
    assertThat(send(bob("sesame", nonce(), 1))).isInstanceOf(Result.Throttled.class);

    String secret = LocalSecret.read(data);
    String local = answer(MD5, LocalSecret.USER, "example.com", secret, nonce(), 1);
    assertThat(send(local)).isInstanceOf(Result.Local.class);
    assertThat(send(local)).isInstanceOf(Result.Challenged.class);
    assertThat(send(answer(MD5, LocalSecret.USER, "example.com", "guess", nonce(), 1)))
        .isInstanceOf(Result.Challenged.class);
  }

  @Test
  void aDelegationIsForSipAndOneUserUntilItsOperatorChanges() throws IOException {
    Account admin = accounts.add("admin", "sesame", true);
    Delegation asBob = new Delegation(admin, new UserId("sip:" + BOB));
    String password = asBob.password(data);

    assertThat(sendSip(asBob, password)).isEqualTo(new Result.Delegated(asBob));
    assertThat(send(answer(MD5, asBob.username(), "example.com", password, nonce(), 1)))
        .isInstanceOf(Result.Challenged.class);
    assertThat(sendSip(new Delegation(admin, new UserId("tel:+15550100")), password))
        .isInstanceOf(Result.Challenged.class);
    accounts.add("admin", "another", true);
    assertThat(sendSip(asBob, password)).isInstanceOf(Result.Challenged.class);

    Delegation byUser = new Delegation(accounts.find(BOB).orElseThrow(), asBob.user());
    assertThat(sendSip(byUser, byUser.password(data))).isInstanceOf(Result.Challenged.class);
  }

  private Result sendSip(Delegation delegation, String password) throws IOException {
    String header = answer(MD5, delegation.username(), "example.com", password, nonce(), 1);
    return authenticator.authenticateSip(
        new Request("SUBSCRIBE", URI, List.of(header), address, delegation.user()), offer);
  }

  @Test
  void strangersWhoGuessDoNotLockOutAnAddressThatHasLoggedIn() throws IOException {
    String home = address;
    assertThat(summary(send(bob("sesame", nonce(), 1)))).isEqualTo(BOB);
    for (int i = 0; i <= 30; i++) {
      address = "198.51.100." + i;
      assertThat(send(bob("guess", nonce(), 1)) instanceof Result.Throttled).isEqualTo(i == 30);
    }
    address = home;
    assertThat(summary(send(bob("sesame", nonce(), 1)))).isEqualTo(BOB);
  }

  @Test
  void anIpv6NetworkCountsAsOneAddress() throws IOException {
    for (int i = 0; i <= 10; i++) {
      address = "2001:db8:0:1:0:0:0:" + i;
      assertThat(send(bob("guess", nonce(), 1)) instanceof Result.Throttled).isEqualTo(i == 10);
    }
    address = "2001:db8:0:2:0:0:0:1";
    assertThat(summary(send(bob("sesame", nonce(), 1)))).isEqualTo(BOB);
  }

  @Test
  void whereARequestNamesNoUserTheAccountsOnlyDomainStandsIn() throws IOException {
    claimed = null;
    assertThat(summary(send())).startsWith("example.com");
    assertThat(summary(send(answer(MD5, "bob", "locsip", "sesame", nonce(), 1)))).isEqualTo(BOB);
  }

  @Test
  void anAlgorithmThatIsNotOfferedIsNotAccepted() throws IOException {
    offer = new Offer(List.of(SHA_256), false);
    assertThat(summary(send(answer(MD5, BOB, "locsip", "sesame", nonce(), 1))))
        .isEqualTo("example.com SHA-256");
  }

  @Test
  void credentialsForAProxyArePassedOver() throws IOException {
    String foreign = answer(MD5, "bob", "proxy.example.com", "other", "theirs", 1);
    assertThat(summary(send(bob("sesame", nonce(), 1), foreign))).isEqualTo(BOB);
  }

  @Test
  void theLocalSecretIsPrivateAndOutlivesARestart() throws IOException {
    String secret = LocalSecret.read(data);
    assertThat(LocalSecret.readOrCreate(data)).isEqualTo(secret);
    assertThat(Files.getPosixFilePermissions(LocalSecret.file(data)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }
}
