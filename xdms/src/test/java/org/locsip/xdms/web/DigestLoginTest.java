package org.locsip.xdms.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.LoginThrottle;
import org.locsip.location.identity.Users;
import org.locsip.xdms.XcapAudit;
import org.locsip.xdms.XcapRequest;
import org.locsip.xdms.XcapResponse;

class DigestLoginTest {
  private static final String ALICE = "alice@example.com";
  private static final String TARGET = "lists/~~/list[@name=\"a,b\"]?xmlns(a=b)";
  private static final String PATH = "/xcap-root/" + TARGET;

  private Instant now = Instant.EPOCH;
  private String address = "192.0.2.1";
  private String method = "GET";
  private String target = TARGET;
  private int status = 200;
  private final List<String> audit = new ArrayList<>();
  private Accounts accounts;
  private DigestLogin login;

  @BeforeEach
  void addAlice(@TempDir Path data) throws IOException {
    accounts = new Accounts(data);
    accounts.add(ALICE, "wonderland", false);
    login =
        new DigestLogin(
            new DigestAuthenticator(accounts, "secret", new LoginThrottle(() -> now), () -> now),
            Users.ALL_LOCAL,
            new XcapAudit(audit::add, Users.ALL_LOCAL),
            Optional.of(URI.create("https://xcap.example.com/services/")));
  }

  /** A request that is let in gets the requester back as its body. */
  private XcapResponse send(String... authorization) throws IOException {
    Map<String, String> headers =
        authorization.length == 0 ? Map.of() : Map.of("authorization", authorization[0]);
    return login.answer(
        new XcapRequest(
            method, "http://h:1/xcap-root", target, headers, InputStream.nullInputStream()),
        address,
        "log in",
        (requester, request) ->
            new XcapResponse(status, Map.of(), requester.toString().getBytes(UTF_8)));
  }

  /** Answers a fresh challenge, leaving the quotes in the URI raw as curl does. */
  private String proof(String name, String password, String uri) throws Exception {
    return proof(name, "locsip", password, uri);
  }

  private String proof(String name, String realm, String password, String uri) throws Exception {
    String nonce =
        send().headers().get("WWW-Authenticate").replaceFirst("(?s).*nonce=\"(.*?)\".*", "$1");
    String response =
        md5(
            md5(name + ":" + realm + ":" + password)
                + ":"
                + nonce
                + ":00000001:c:auth:"
                + md5(method + ":" + uri));
    return ("Digest username=\"%s\", realm=\"%s\", nonce=\"%s\", uri=\"%s\", cnonce=\"c\","
            + " nc=00000001, qop=auth, response=\"%s\"")
        .formatted(name, realm, nonce, uri, response);
  }

  private static String md5(String text) throws Exception {
    return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(UTF_8)));
  }

  @Test
  void thePasswordProvesTheUserHoweverTheUriIsWritten() throws Exception {
    assertThat(send(proof(ALICE, "wonderland", PATH)).body())
        .asString(UTF_8)
        .isEqualTo("User[identities=[sip:alice@example.com]]");
    String escaped = proof(ALICE, "wonderland", PATH).replace("\"a,b\"", "\\\"a,b\\\"");
    assertThat(send(escaped).status()).isEqualTo(200);
    assertThat(send(proof(ALICE, "wonderland", "http://h:1" + PATH)).status()).isEqualTo(200);
  }

  @Test
  void anAccountHoldsFromItsAdditionToItsRemoval() throws Exception {
    accounts.add("ops", "zwölf", true);
    assertThat(send(proof("ops", "zwölf", PATH)).body()).asString(UTF_8).isEqualTo("Operator[]");
    accounts.remove("ops");
    assertThat(send(proof("ops", "zwölf", PATH)).status()).isEqualTo(401);
  }

  @Test
  void anUnknownNameLooksLikeAWrongPassword() throws Exception {
    XcapResponse wrong = send(proof(ALICE, "guess", PATH));
    XcapResponse unknown = send(proof("bob@example.com", "guess", PATH));

    assertThat(wrong.status()).isEqualTo(401).isEqualTo(unknown.status());
    assertThat(wrong.body()).isEqualTo(unknown.body());
    assertThat(wrong.headers().get("WWW-Authenticate").replaceAll("nonce=\\S+", ""))
        .isEqualTo(unknown.headers().get("WWW-Authenticate").replaceAll("nonce=\\S+", ""));
  }

  @Test
  void aProofServesOnceAndForOneUri() throws Exception {
    String proof = proof(ALICE, "wonderland", PATH);
    assertThat(send(proof).status()).isEqualTo(200);
    assertThat(send(proof).headers().get("WWW-Authenticate")).contains("stale=true");

    for (String rest : new String[] {"", ", x=\"", ", x=\"\\", ", x"}) {
      assertThat(send(proof(ALICE, "wonderland", "/xcap-root/other") + rest).status())
          .isEqualTo(401);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Basic YWxpY2VAZXhhbXBsZS5jb206d29uZGVybGFuZA==",
        "Digest",
        "Digest username=\"",
        "Digest nonce=\"!\", realm=\"locsip\"",
        "Digest nonce=\"a\", realm=\"locsip\", nc=x"
      })
  void anUnusableHeaderGetsAChallenge(String header) throws IOException {
    XcapResponse response = send(header);
    assertThat(response.status()).isEqualTo(401);
    assertThat(response.headers().get("WWW-Authenticate")).startsWith("Digest realm=\"locsip\"");
  }

  @Test
  void anAddressThatKeepsFailingWaitsEvenWithTheRightPasswordAndHoldsNobodyElseUp()
      throws Exception {
    String wrong = proof(ALICE, "guess", PATH);
    for (int i = 0; i < 40; i++) {
      assertThat(send(wrong).status()).isEqualTo(i < 10 ? 401 : 429);
    }
    XcapResponse right = send(proof(ALICE, "wonderland", PATH));
    assertThat(right.status()).isEqualTo(429);
    assertThat(right.headers()).isEqualTo(send(wrong).headers()).containsEntry("Retry-After", "7");
    assertThat(audit).hasSize(10).containsOnly("login-failed from=192.0.2.1 via=xcap");

    address = "192.0.2.2";
    assertThat(send(proof(ALICE, "wonderland", PATH)).status()).isEqualTo(200);
  }

  @Test
  void aNameIsSlowedFromEveryAddressAndCannotHideBehindAnother() throws Exception {
    for (int i = 0; i < 30; i++) {
      address = "198.51.100." + i;
      assertThat(send(proof(ALICE, "guess", PATH)).status()).isEqualTo(401);
    }
    String right = proof(ALICE, "wonderland", PATH);
    assertThat(send(right).status()).isEqualTo(429);
    assertThat(send(right.replace("Digest ", "Digest x=\" username=bob\", ")).status())
        .isEqualTo(429);
    now = now.plusSeconds(2);
    assertThat(send(proof(ALICE, "wonderland", PATH)).status()).isEqualTo(200);
  }

  @Test
  void neitherAStaleNonceNorAFirstRequestIsAFailure() throws Exception {
    String proof = proof(ALICE, "wonderland", PATH);
    send(proof);
    for (int i = 0; i < 40; i++) {
      assertThat(send(proof).status()).isEqualTo(401);
      assertThat(send().status()).isEqualTo(401);
    }
    assertThat(send(proof(ALICE, "wonderland", PATH)).status()).isEqualTo(200);
    assertThat(audit).isEmpty();
  }

  @Test
  void aClientIsAlsoOfferedTheRealmOfTheDocumentsOwner() throws Exception {
    target = "resource-lists/users/sip:alice@example.com/index";

    assertThat(send().headers().get("WWW-Authenticate").lines())
        .map(challenge -> challenge.replaceFirst(",.*", ""))
        .containsExactly("Digest realm=\"locsip\"", "Digest realm=\"example.com\"");
    assertThat(send(proof("alice", "wonderland", "/xcap-root/" + target)).body())
        .asString(UTF_8)
        .isEqualTo("User[identities=[sip:alice@example.com]]");
  }

  @Test
  void aBareNameLogsInInTheRealmOfItsDomain() throws Exception {
    target = "resource-lists/users/sip:alice@example.com/index";

    assertThat(send(proof("alice", "example.com", "wonderland", "/xcap-root/" + target)).body())
        .asString(UTF_8)
        .isEqualTo("User[identities=[sip:alice@example.com]]");
  }

  @Test
  void aProofHoldsUnderThePublicRootButNoOtherAndForNoOtherResource() throws Exception {
    for (String root : List.of("/services/", "https://xcap.example.com/services/")) {
      assertThat(send(proof(ALICE, "wonderland", root + TARGET)).status()).isEqualTo(200);
    }
    assertThat(send(proof(ALICE, "wonderland", "/other/" + TARGET)).status()).isEqualTo(401);
    assertThat(send(proof(ALICE, "wonderland", "/services/lists")).status()).isEqualTo(401);
  }

  @Test
  void anOperatorsWritesAreAudited() throws Exception {
    accounts.add("ops", "sesame", true);
    target = "resource-lists/users/sip:alice@example.com/my%20lists/~~/resource-lists/list";
    String path = "/xcap-root/" + target;
    for (String each : List.of("GET", "PUT", "DELETE")) {
      method = each;
      send(proof("ops", "sesame", path));
      send(proof(ALICE, "wonderland", path));
    }
    status = 412;
    send(proof("ops", "sesame", path));

    String rest =
        " target=sip:alice@example.com document=resource-lists/my%20lists status=200"
            + " operator=ops from=192.0.2.1";
    assertThat(audit).containsExactly("xcap-put" + rest, "xcap-delete" + rest);
  }
}
