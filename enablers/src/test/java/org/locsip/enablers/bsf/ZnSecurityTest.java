package org.locsip.enablers.bsf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.diameter.TestPeer.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.Security;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.location.xml.SafeXml;

/** Keys come over TLS, or from an address that is safe without. */
class ZnSecurityTest {
  private static final byte[] KEY = new byte[32];

  private static X509Bundle authority;
  private static X509Bundle stranger;

  private final List<InetAddress> checked = new CopyOnWriteArrayList<>();

  @AutoClose private TestBsf bsf;
  @AutoClose private Diameter diameter;

  @BeforeAll
  static void makeCas() throws Exception {
    authority = named("authority").setIsCertificateAuthority(true).buildSelfSigned();
    stranger = named("stranger").setIsCertificateAuthority(true).buildSelfSigned();
  }

  @Test
  void aKeyIsFetchedOverMutualTls() throws Exception {
    Peer peer = connectOverTls(context(authority, "127.0.0.1"), context(authority, "127.0.0.1"));
    bsf.know("id", KEY, Instant.parse("2030-01-02T03:04:05Z"), "impi");
    await("the peer", peer::isOpen);

    Bootstrap answer =
        new Bsf(List.of(peer), "naf", List.of("0"), new SafeXml(16)).fetch("id").join();

    assertThat(((Bootstrap.Key) answer).ksNaf().getEncoded()).isEqualTo(KEY);
  }

  @Test
  void aBsfOfAnotherCaGetsNoMessage() throws Exception {
    assertNoMessage(
        connectOverTls(context(stranger, "127.0.0.1"), context(authority, "127.0.0.1")));
  }

  @Test
  void aBsfThatIsCertifiedAsAnotherHostGetsNoMessage() throws Exception {
    assertNoMessage(
        connectOverTls(context(authority, "127.0.0.2"), context(authority, "127.0.0.1")));
  }

  @Test
  void aBsfThatRefusesOurCertificateNeverOpens() throws Exception {
    assertNoMessage(
        connectOverTls(context(authority, "127.0.0.1"), context(stranger, "127.0.0.1")));
  }

  /** Loopback stands in for an unsafe address, so that no packet can leave the machine. */
  @Test
  void withoutTlsTheResolvedAddressIsCheckedBeforeEachConnection() {
    bsf = new TestBsf();
    Peer peer = connect(DiameterApplication.ZN, localhost(), nothingIsSafe());

    await("three attempts", () -> checked.size() >= 3);

    assertThat(checked).allMatch(InetAddress::isLoopbackAddress);
    assertThat(bsf.peer().connections()).isZero();
    assertThat(peer.isOpen()).isFalse();
  }

  @Test
  void chargingCarriesNoKeysAndMayGoWithoutTls() {
    bsf = new TestBsf();
    await(
        "the peer", connect(DiameterApplication.RF, bsf.peer().address(), nothingIsSafe())::isOpen);
    assertThat(checked).isEmpty();
  }

  private Security nothingIsSafe() {
    return new Security(Map.of(), address -> !checked.add(address));
  }

  private InetSocketAddress localhost() {
    return InetSocketAddress.createUnresolved("localhost", bsf.peer().address().getPort());
  }

  private void assertNoMessage(Peer peer) {
    await("three attempts", () -> bsf.peer().connections() >= 3);
    assertThat(bsf.peer().received()).isEmpty();
    assertThat(peer.isOpen()).isFalse();
  }

  private Peer connectOverTls(SSLContext theirs, SSLContext ours) {
    bsf = new TestBsf(new TestPeer(theirs));
    InetSocketAddress address = bsf.peer().address();
    return connect(
        DiameterApplication.ZN, address, new Security(Map.of(address, ours), any -> false));
  }

  private Peer connect(
      DiameterApplication application, InetSocketAddress address, Security security) {
    DiameterOrigin origin =
        new DiameterOrigin(
            "ls.example.com", "example.com", Duration.ofSeconds(30), Duration.ofMillis(50));
    diameter = new Diameter(origin, security, new SimpleMeterRegistry());
    Peer peer = diameter.peers(application, "example.com", List.of(address)).get(0);
    diameter.start();
    return peer;
  }

  /** It shows a certificate of that issuer for that address, and trusts only {@link #authority}. */
  private static SSLContext context(X509Bundle issuer, String address) throws Exception {
    X509Bundle own = named("peer").addSanIpAddress(address).buildIssuedBy(issuer);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(
        own.toKeyManagerFactory().getKeyManagers(),
        authority.toTrustManagerFactory().getTrustManagers(),
        null);
    return context;
  }

  private static CertificateBuilder named(String name) {
    return new CertificateBuilder().subject("CN=" + name);
  }
}
