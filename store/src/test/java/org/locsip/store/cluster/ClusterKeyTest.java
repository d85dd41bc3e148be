package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.io.InvalidClassException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.jgroups.util.Util;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.notifier.model.Message;
import org.locsip.store.Eventually;
import org.locsip.store.Note;
import org.locsip.store.cluster.Nodes.Node;

class ClusterKeyTest {
  @TempDir Path folder;

  private static X509Bundle key() throws Exception {
    return new CertificateBuilder()
        .subject("CN=locsip")
        .setIsCertificateAuthority(true)
        .buildSelfSigned();
  }

  private Path file(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "key", ".pem"), text);
  }

  @Test
  void nodesThatShareTheKeyTalkAndNobodyElseDoes() throws Exception {
    X509Bundle key = key();
    String pem = key.getPrivateKeyPEM() + key.getCertificatePEM();
    try (Nodes nodes = new Nodes(folder, 2, false)) {
      Node a = nodes.all.get(0);
      Node b = nodes.all.get(1);
      a.tls = ClusterKey.read(file(pem));
      b.tls = ClusterKey.read(Files.writeString(file(""), pem.replaceAll("\r?\n", "\r\n"), UTF_16));
      a.start();
      b.start();
      List<Message> requests =
          IntStream.range(0, 200).<Message>mapToObj(n -> new Note("", "", "" + n)).toList();
      Eventually.holds(
          "b has answered all of a's requests",
          () -> {
            nodes.awaitCluster(a, b);
            int shard = IntStream.range(0, 256).filter(b::serves).findAny().orElse(0);
            b.notebook.received.clear();
            List<CompletableFuture<Message>> replies =
                requests.stream()
                    .map(request -> a.state.ask(shard, request).toCompletableFuture())
                    .toList();
            return replies.stream()
                .map(r -> r.exceptionally(e -> null).join())
                .toList()
                .equals(requests);
          });
      assertThat(b.notebook.received).containsExactlyElementsOf(requests);

      SSLContext keyless = SSLContext.getInstance("TLS");
      keyless.init(null, new TrustManager[] {key.toTrustManager()}, null);
      try (Socket caller =
          keyless.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), a.port)) {
        caller.setSoTimeout(60_000);
        assertThatThrownBy(() -> caller.getInputStream().read())
            .isInstanceOf(IOException.class)
            .isNotInstanceOf(SocketTimeoutException.class);
      }
      byte[] serialized = Util.objectToByteBuffer(Instant.EPOCH);
      assertThatThrownBy(() -> Util.objectFromByteBuffer(serialized))
          .isInstanceOf(InvalidClassException.class);
    }
  }

  /** The kernel accepts connections for a paused process, which then answers no handshake. */
  @Test
  void aPausedNodeDoesNotKeepTheOthersFromTalking() throws Exception {
    X509Bundle key = key();
    SSLContext tls = ClusterKey.read(file(key.getPrivateKeyPEM() + key.getCertificatePEM()));
    try (Nodes nodes = new Nodes(folder, 2, false);
        ServerSocket paused = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      List<Node> running = List.copyOf(nodes.all);
      nodes.add(folder.resolve("paused"), false).known = paused.getLocalPort();
      for (List<Node> configured : List.of(running, nodes.all)) {
        for (Node node : running) {
          node.stop();
        }
        for (Node node : running) {
          node.tls = tls;
          node.start(configured);
        }
        nodes.awaitCluster(running.toArray(Node[]::new));
      }
      assertThat(running).allMatch(node -> node.state.isReady());
    }
  }

  @Test
  void aBadFileIsRefusedWithItsFault() throws Exception {
    X509Bundle key = key();
    Path mixed = file(key().getPrivateKeyPEM() + key.getCertificatePEM());
    assertThatThrownBy(() -> ClusterKey.read(mixed))
        .hasMessageContaining("is not the key of the certificate");
    assertThatThrownBy(() -> ClusterKey.read(file(key.getCertificatePEM())))
        .hasMessageContaining("holds no PEM private key");
    X509Bundle issued = new CertificateBuilder().subject("CN=node").buildIssuedBy(key);
    assertThatThrownBy(
            () -> ClusterKey.read(file(issued.getPrivateKeyPEM() + issued.getCertificatePEM())))
        .hasMessageContaining("not self-signed");
    assertThatThrownBy(() -> ClusterKey.read(folder.resolve("absent")))
        .hasMessageContaining("is not a file");
  }
}
