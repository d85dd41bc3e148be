package org.locsip.server.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.settings.Settings;
import org.locsip.store.cluster.Peers;

/** Nothing here connects: the settings are only read. */
class ClusterSetupTest {
  private static final String RULES = " xdms.jdbc.url=jdbc:postgresql:rules";

  private static Optional<Peers> peers(String settings) throws IOException {
    SmallRyeConfigBuilder config = new SmallRyeConfigBuilder();
    for (String setting : settings.split(" ")) {
      config.withDefaultValue("locsip." + setting.split("=")[0], setting.split("=")[1]);
    }
    return ClusterSetup.peers(new Settings(config.build()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cluster.port=7801 | needs both",
        "cluster.peers=127.0.0.1:7801 | needs both",
        "cluster.port=7801 cluster.peers=127.0.0.1 | expected HOST:PORT",
        "cluster.port=7801 cluster.peers=[::1]:7801,[::1]:7801 | each node once",
        "cluster.port=7801 cluster.peers=127.0.0.1:7802,127.0.0.1:7803 | does not list this one",
        "cluster.port=7801 cluster.peers=127.0.0.1:7801 | needs LOCSIP_CLUSTER_KEY_FILE",
        "cluster.port=7801 cluster.peers=127.0.0.1:7801 cluster.key.file=absent | absent is not a file"
      })
  void refusesInOneLine(String settings, String problem) {
    assertThatThrownBy(() -> peers(settings + RULES))
        .hasMessageContaining(problem)
        .hasMessageNotContaining("\n");
  }

  @Test
  void refusesRulesThatWouldDiffer() {
    assertThatThrownBy(() -> peers("cluster.port=7801 cluster.peers=127.0.0.1:7801,127.0.0.1:7802"))
        .hasMessageContaining("rules of its own");
  }

  @Test
  void findsThisNodeInTheListOnceItsPortIsFree(@TempDir Path folder) throws Exception {
    X509Bundle pair =
        new CertificateBuilder()
            .subject("CN=locsip")
            .setIsCertificateAuthority(true)
            .buildSelfSigned();
    Path file = folder.resolve("cluster.pem");
    Files.writeString(file, pair.getPrivateKeyPEM() + pair.getCertificatePEM());
    String key = " cluster.key.file=" + file;
    assertThatThrownBy(() -> peers("cluster.port=8080 cluster.peers=127.0.0.1:8080" + key))
        .hasMessageContaining("another LOCSIP_CLUSTER_PORT");
    String settings;
    int port;
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = taken.getLocalPort();
      settings =
          "cluster.port=" + port + " cluster.peers=127.0.0.2:7801,localhost:" + port + RULES + key;
      assertThatThrownBy(() -> peers(settings)).hasMessageContaining("cannot listen");
    }
    assertThat(peers(settings).map(Peers::advertised))
        .contains(new InetSocketAddress("127.0.0.1", port));
    assertThat(peers(RULES.strip())).isEmpty();
  }
}
