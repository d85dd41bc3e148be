package org.locsip.client;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ACTIVE;
import static org.locsip.client.ScriptedServer.ALICE;
import static org.locsip.client.ScriptedServer.PIDF;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.ByteBuffer;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;

/** The URI names ims.example.test, whose SRV record names another host. */
class TlsTest extends Scripted {
  private final ScriptedDns dns = new ScriptedDns();

  @AfterEach
  void closeDns() {
    dns.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ims.example.test", "sip:IMS.example.test"})
  void everyMessageStaysOnTheConnection(String name) throws Exception {
    serveAs(name, true);
    try (ScriptedServer clear = new ScriptedServer()) {
      Message subscribe = watch(Query.of(ALICE));
      assertThat(subscribe.header("Via")).startsWith("SIP/2.0/TLS ");
      assertThat(subscribe.header("Contact")).contains(";transport=tls");
      String contact = "Contact: <" + clear.uri() + ";transport=udp>";
      server.notify(subscribe, 1, ScriptedServer.pidf(1), ACTIVE, PIDF, contact);
      expect("Located 1");
      subscription.refresh();
      assertThat(server.next().source()).isEqualTo(subscribe.source());
      assertThat(clear.hasNoRequest()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"node.example.test", "*.example.test", "sip:eve@ims.example.test"})
  void nothingIsSentToAServerWithAnotherName(String name) throws Exception {
    serveAs(name, true);
    assertThatThrownBy(() -> client().locate(Query.of(ALICE)))
        .hasMessageEndingWith("its certificate does not name ims.example.test");
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void norToOneFromAnotherAuthority() throws Exception {
    serveAs("ims.example.test", false);
    assertThatThrownBy(() -> client().locate(Query.of(ALICE))).hasMessageStartingWith("TLS with");
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void aContextForAClearUriIsAMistake() {
    assertThatThrownBy(() -> builder.tls(SSLContext.getDefault())).hasMessageContaining("sips:");
  }

  private void serveAs(String name, boolean trusted) throws Exception {
    X509Bundle authority = authority();
    CertificateBuilder own = new CertificateBuilder().subject("CN=ims.example.test");
    // In DER, since the builder's own method takes no wildcard.
    byte[] text = name.getBytes(US_ASCII);
    byte kind = (byte) (name.startsWith("sip:") ? 0x86 : 0x82);
    byte[] head = {0x30, (byte) (text.length + 2), kind, (byte) text.length};
    own.addExtensionOctetString(
        "2.5.29.17", false, ByteBuffer.allocate(text.length + 4).put(head).put(text).array());
    SSLContext asServer = SSLContext.getInstance("TLS");
    asServer.init(own.buildIssuedBy(authority).toKeyManagerFactory().getKeyManagers(), null, null);
    server.listen(asServer);
    SSLContext asClient = SSLContext.getInstance("TLS");
    asClient.init(
        null, (trusted ? authority : authority()).toTrustManagerFactory().getTrustManagers(), null);
    dns.add("_sips._tcp.ims.example.test SRV 0 0 " + server.port() + " node.example.test.");
    dns.add("node.example.test A 127.0.0.1");
    builder = LocationClient.builder("sips:ims.example.test", BOB);
    builder.tls(asClient).nameServers(List.of(dns.address()));
  }

  private static X509Bundle authority() throws Exception {
    return new CertificateBuilder()
        .subject("CN=ca")
        .setIsCertificateAuthority(true)
        .buildSelfSigned();
  }
}
