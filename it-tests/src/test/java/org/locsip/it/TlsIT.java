package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.Accounts;
import org.locsip.client.LocationClient;
import org.locsip.client.Query;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Login;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.TlsLine;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** SIP over TLS, and how far another domain is believed. */
class TlsIT extends OnTheWire {
  private static final String DAVE = "sip:dave@example.net";
  private static final String UNTRUSTED = "127.0.0.2";
  private static final int TLS_PORT = Ports.free();
  private static final Certificates AUTHORITY = new Certificates();
  private static final SSLContext OTHER_DOMAIN = AUTHORITY.issue("example.net").context();
  private static final SSLContext OWN_CORE = AUTHORITY.issue("scscf.example.com").context();

  private TlsLine other;
  private ServerSocket otherListener;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    List<String> settings = new ArrayList<>(AUTHORITY.issue("example.com").settings(TLS_PORT));
    settings.add("locsip.local.domains=example.com");
    settings.add("locsip.peer.domains=example.net=sips:127.0.0.1:" + Ports.free());
    return WildFly.ear(settings.toArray(String[]::new));
  }

  @BeforeEach
  void connect() throws IOException {
    Http.putRules(alice, Xml.allow(DAVE));
    phone.at(point(1, 2));
    other = TlsLine.connect(OTHER_DOMAIN, UNTRUSTED, TLS_PORT);
    otherListener = TlsLine.listen(OTHER_DOMAIN);
  }

  @AfterEach
  void disconnect() throws IOException {
    other.close();
    otherListener.close();
  }

  @Test
  void aPeerDomainIsServedFromAnyAddressAndNotifiedOverTls() throws IOException {
    Message accepted = other.send(byDave());
    assertThat(accepted.status()).as("%s", accepted).isEqualTo(200);
    assertThat(accepted.header("Contact")).isEqualTo("<sips:127.0.0.1:" + TLS_PORT + ">");
    try (TlsLine back = TlsLine.accept(otherListener)) {
      Message notify = back.take();
      assertThat(notify.latitude()).isEqualTo(1);
      assertThat(notify.header("Via")).startsWith("SIP/2.0/TLS 127.0.0.1:" + TLS_PORT);
      assertThat(notify.header("Contact")).isEqualTo(accepted.header("Contact"));
    }
  }

  @Test
  void anyOtherCertificateStillNeedsATrustedAddressOrALogin() throws IOException {
    try (TlsLine outside = TlsLine.connect(OWN_CORE, UNTRUSTED, TLS_PORT);
        TlsLine inside = TlsLine.connect(OWN_CORE, "127.0.0.1", TLS_PORT)) {
      Request request = byDave();
      Message challenge = outside.send(request);
      assertRefused(challenge, 401, "LOCSIP_TRUSTED_PEERS");
      String account = DAVE.substring("sip:".length());
      new Accounts(WildFly.DATA).add(account, "sesame", false);
      Login login = new Login(account, "sesame", "SHA-256");
      assertThat(outside.send(login.sign(challenge, request)).status()).isEqualTo(200);
      assertThat(outside.take().latitude()).isEqualTo(1);

      String contact = "<sip:" + inside.hostPort() + ";transport=tls>";
      assertThat(inside.send(byDave().with("Contact", contact)).header("Contact"))
          .isEqualTo("<sip:127.0.0.1:" + TLS_PORT + ";transport=tls>");
      assertThat(inside.take().latitude()).isEqualTo(1);
    }
  }

  @Test
  void theLibraryLogsInAndIsNotifiedOnItsConnection() throws Exception {
    new Accounts(WildFly.DATA).add(alice.substring("sip:".length()), "sesame", false);
    try (LocationClient client =
        LocationClient.builder("sips:127.0.0.1:" + TLS_PORT, alice)
            .listenOn(new InetSocketAddress(UNTRUSTED, 0))
            .tls(OWN_CORE)
            .login(alice.substring("sip:".length()), "sesame")
            .open()) {
      Http.putRules(alice, Xml.allow(alice));
      assertThat(client.locate(Query.of(alice)).orElseThrow().shape())
          .isEqualTo(new Shape.Point(new Position(1, 2)));
    }
  }

  @Test
  void aClientNeedsACertificateFromOurAuthority() throws Exception {
    for (SSLContext context :
        List.of(AUTHORITY.context(), new Certificates().issue("example.net").trusting(AUTHORITY))) {
      try (TlsLine line = TlsLine.connect(context, "127.0.0.1", TLS_PORT)) {
        assertHungUp(() -> line.send(new Request("OPTIONS", "sip:example.com", DAVE)));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<sip:bob@example.com> | not sip:bob@example.com",
        "<sip:dave@example.net>, <sip:bob@example.com> | not sip:bob@example.com",
        "<sip:dave@sub.example.net> | only its own users",
        "<tel:+15550100> | no telephone number",
        "<sip:+15550100@example.com;user=phone> | no telephone number"
      })
  void aPeerAssertsOnlyItsOwnUsersEvenFromATrustedAddress(String asserted, String cause)
      throws IOException {
    try (TlsLine line = TlsLine.connect(OTHER_DOMAIN, "127.0.0.1", TLS_PORT)) {
      assertRefused(line.send(byDave().with("P-Asserted-Identity", asserted)), 403, cause);
    }
  }

  @Test
  void aNumberBesideAPeersUserIsNotBelieved() throws IOException {
    String both = "<" + DAVE + ">, <tel:+15550100>";
    assertThat(other.send(byDave().with("P-Asserted-Identity", both)).status()).isEqualTo(200);
    Http.putRules(alice, Xml.allow("tel:+15550100"));
    assertThat(other.send(byDave().with("P-Asserted-Identity", both)).status()).isEqualTo(403);
    peer.fetch(subscribe().with("P-Asserted-Identity", both));
  }

  @Test
  void aPeerMayProbeButNeitherPublishNorRegister() throws IOException {
    assertThat(other.send(new Request("OPTIONS", "sip:example.com", DAVE)).status()).isEqualTo(200);
    assertRefused(other.send(Request.publish(DAVE, Xml.pidf(point(1, 2)))), 403, "PUBLISH");
    assertRefused(other.send(new Request("REGISTER", "sip:example.com", DAVE)), 403, "REGISTER");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip:127.0.0.1:%d",
        "sip:127.0.0.1:%d;transport=tcp",
        "sips:127.0.0.3:%d",
        "sips:127.0.0.1:%d;maddr=127.0.0.3"
      })
  void aPeersDialogLeadsOnlyToThatPeerOverTls(String pattern) throws IOException {
    String uri = pattern.formatted(otherListener.getLocalPort());
    String contact = "<" + uri + ">";
    assertRefused(other.send(byDave().with("Contact", contact)), 403, "Contact must lead");
    assertRefused(
        other.send(byDave().with("Record-Route", "<" + uri + ";lr>")), 403, "Record-Route");

    Request first = byDave();
    Message accepted = other.send(first);
    try (TlsLine back = TlsLine.accept(otherListener)) {
      back.take();
      Request refresh =
          byDave()
              .with("From", first.header("From"))
              .with("Call-ID", first.header("Call-ID"))
              .with("To", accepted.header("To"))
              .with("CSeq", "2 SUBSCRIBE")
              .with("Contact", contact);
      assertRefused(other.send(refresh), 403, "Contact must lead");
      refresh.with(
          "Via",
          "SIP/2.0/TLS a.invalid;branch=z9hG4bK"
              + first.header("Call-ID")
              + ", SIP/2.0/UDP b.invalid");
      assertThat(other.send(refresh).status()).isEqualTo(200);
      assertThat(back.take().header("CSeq")).isEqualTo("2 NOTIFY");
    }
  }

  @Test
  void nothingIsSentToAServerThatCannotProveItsName() throws IOException {
    SSLContext wrongName = AUTHORITY.issue("example.org", "127.0.0.9").context();
    SSLContext wrongAuthority = new Certificates().issue("example.net").trusting(AUTHORITY);
    for (SSLContext context : List.of(wrongName, wrongAuthority)) {
      try (ServerSocket impostor = TlsLine.listen(context)) {
        peer.ok(byDave().with("Contact", "<sips:127.0.0.1:" + impostor.getLocalPort() + ">"));
        try (TlsLine line = TlsLine.accept(impostor)) {
          assertHungUp(line::read);
        }
      }
    }
  }

  @Test
  void aConnectionIsNotReusedForANameThatItDidNotProve() throws IOException {
    SSLContext elsewhere = AUTHORITY.issue("example.org", "127.0.0.9").context();
    try (TlsLine line = TlsLine.connect(elsewhere, "127.0.0.1", TLS_PORT)) {
      assertThat(line.send(byDave().with("Contact", "<sips:" + line.hostPort() + ">")).status())
          .isEqualTo(200);
      // This fetch is served after the first NOTIFY has been handed over.
      peer.fetch(Request.subscribe(alice, DAVE));
      assertThat(line.send(new Request("OPTIONS", "sip:example.com", DAVE)).startLine())
          .isEqualTo("SIP/2.0 200 OK");
    }
  }

  private Request byDave() {
    return Request.subscribe(alice, DAVE)
        .with("Contact", "<sips:127.0.0.1:" + otherListener.getLocalPort() + ">");
  }

  private static void assertHungUp(ThrowingCallable exchange) {
    assertThatThrownBy(exchange)
        .isInstanceOf(IOException.class)
        .isNotInstanceOf(SocketTimeoutException.class);
  }
}
