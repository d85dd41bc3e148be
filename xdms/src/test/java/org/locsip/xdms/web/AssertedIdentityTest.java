package org.locsip.xdms.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.xcap.ServerCredential;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;

class AssertedIdentityTest {
  private static final String XCAP = "x-xcap-asserted-identity";
  private static final String GPP = "x-3gpp-asserted-identity";
  private static final String TRUSTED = "127.0.0.1";
  private static final String STRANGER = "127.0.0.2";
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final AssertedIdentity ASSERTED =
      with(
          Map.of(
              "locsip.http.trusted.peers", TRUSTED,
              "locsip.xcap.public.root", "https://xcap.example.com:8443/xcap-root",
              "locsip.sip.advertised.host", "ls.example.com"));

  private static Optional<Requester> from(String peer, Map<String, String> headers)
      throws UnknownHostException {
    return from(peer, "GET", headers);
  }

  private static Optional<Requester> from(String peer, String method, Map<String, String> headers)
      throws UnknownHostException {
    return ASSERTED.of(request(method, headers), InetAddress.getByName(peer));
  }

  private static XcapRequest request(String method, Map<String, String> headers) {
    Map<String, String> all = new HashMap<>(headers);
    all.putIfAbsent("host", "127.0.0.1:8080");
    return new XcapRequest(method, "", "", all, InputStream.nullInputStream());
  }

  private static AssertedIdentity with(Map<String, String> settings) {
    return new AssertedIdentity(
        new Settings(new SmallRyeConfigBuilder().withDefaultValues(settings).build()));
  }

  @Test
  void nobodyIsTrustedByDefaultNorForBeingASipPeer() {
    XcapRequest request = request("GET", Map.of(XCAP, ALICE.uri()));
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (AssertedIdentity each :
        List.of(with(Map.of()), with(Map.of("locsip.trusted.peers", TRUSTED)))) {
      assertThat(each.of(request, loopback)).isEmpty();
      assertThat(each.explain(request, loopback)).contains("LOCSIP_HTTP_TRUSTED_PEERS");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:8080, true",
    "192.0.2.1, true",
    "[::1]:8080, true",
    "XCAP.example.com.:443, true",
    "ls.example.com, true",
    "other.example, false",
    "localhost.other.example, false",
    "127.0.0.1.other.example:8080, false",
    "'xcap.example.com,other.example', false",
    "'', false"
  })
  void anAssertionNeedsAHostThatNoOtherSiteCanHave(String host, boolean accepted)
      throws UnknownHostException {
    assertThat(from(TRUSTED, "PUT", Map.of(XCAP, ALICE.uri(), "host", host)).isPresent())
        .isEqualTo(accepted);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip:alice@example.com",
        "\"sip:alice@EXAMPLE.com\"",
        "<sip:alice@example.com>",
        "\"sip:bob@example.com, \" <sip:alice@example.com>",
        "\"mailto:alice@example.org\" , sip:alice@example.com"
      })
  void onlyATrustedPeerMayAssertAnIdentity(String value) throws UnknownHostException {
    for (String header : Set.of(XCAP, GPP)) {
      assertThat(from(TRUSTED, Map.of(header, value))).contains(new Requester.User(Set.of(ALICE)));
      assertThat(from(STRANGER, Map.of(header, value))).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip:alice@example.com,tel:+15550100",
        "\"tel:+1-555-0100\", \"sip:alice@example.com\""
      })
  void aUserMayHaveSeveralIdentities(String value) throws UnknownHostException {
    assertThat(from(TRUSTED, Map.of(GPP, value)))
        .contains(new Requester.User(Set.of(ALICE, new UserId("tel:+15550100"))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "alice", "\"sip:alice@example.com", "\"sip:alice@example.com\" <"})
  void anUnreadableAssertionIsNone(String value) throws UnknownHostException {
    assertThat(from(TRUSTED, Map.of(XCAP, value))).isEmpty();
  }

  @Test
  void aProxyMaySpeakForABrowser() throws UnknownHostException {
    assertThat(from(TRUSTED, "PUT", Map.of(XCAP, ALICE.uri(), "origin", "https://portal.example")))
        .contains(new Requester.User(Set.of(ALICE)));
  }

  @Test
  void twoHeadersMustAgree() throws UnknownHostException {
    assertThat(from(TRUSTED, Map.of(XCAP, "sip:bob@example.com", GPP, ALICE.uri()))).isEmpty();
    assertThat(from(TRUSTED, Map.of(XCAP, ALICE.uri(), GPP, "tel:+15550100," + ALICE)))
        .contains(new Requester.User(Set.of(ALICE)));
  }

  @Test
  void theServerIsKnownByItsSecretAlone() throws UnknownHostException {
    assertThat(from(STRANGER, Map.of("x-locsip-server", ServerCredential.value())))
        .contains(new Requester.Server());
    assertThat(from(TRUSTED, Map.of("x-locsip-server", "guess"))).isEmpty();
    assertThat(from(TRUSTED, Map.of())).isEmpty();
  }

  @Test
  void theServerWritesOnlyAsAUserWhomItNames() throws UnknownHostException {
    String secret = ServerCredential.value();
    assertThat(from(STRANGER, "PUT", Map.of("x-locsip-server", secret, XCAP, ALICE.uri())))
        .contains(new Requester.User(Set.of(ALICE)));
    assertThat(from(TRUSTED, "PUT", Map.of("x-locsip-server", secret))).isEmpty();
  }
}
