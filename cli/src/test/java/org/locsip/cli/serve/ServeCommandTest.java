package org.locsip.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;
import org.locsip.cli.common.DataLock;

class ServeCommandTest {
  @TempDir private Path folder;

  @Test
  void httpsNeedsAllThreeOfItsSettings() {
    serve(Map.of("LOCSIP_HTTPS_PORT", "8443"))
        .assertFailed("HTTPS also needs LOCSIP_HTTPS_CERTIFICATE and LOCSIP_HTTPS_KEY");
    serve(Map.of("LOCSIP_HTTPS_CERTIFICATE", "a.pem", "LOCSIP_HTTPS_KEY", "b.pem"))
        .assertFailed("HTTPS also needs LOCSIP_HTTPS_PORT");
  }

  @Test
  void aBadPairStopsTheStartInOneLine() throws Exception {
    CertificateBuilder expired =
        new CertificateBuilder()
            .subject("CN=ls.example.com")
            .setIsCertificateAuthority(true)
            .notBefore(Instant.parse("2000-01-01T00:00:00Z"))
            .notAfter(Instant.parse("2001-01-01T00:00:00Z"));
    X509Bundle own = expired.buildSelfSigned();
    Map<String, String> https =
        Map.of(
            "LOCSIP_HTTPS_PORT",
            "8443",
            "LOCSIP_HTTPS_CERTIFICATE",
            "fullchain.pem",
            "LOCSIP_HTTPS_KEY",
            "privkey.pem");
    serve(https).assertFailed("cannot serve HTTPS: ", "fullchain.pem is not a file");
    Files.writeString(folder.resolve("fullchain.pem"), own.getCertificatePEM());
    Files.writeString(folder.resolve("privkey.pem"), expired.buildSelfSigned().getPrivateKeyPEM());
    serve(https).assertFailed("privkey.pem is not the key of the certificate");
    Files.writeString(folder.resolve("privkey.pem"), own.getPrivateKeyPEM());
    serve(https).assertFailed("fullchain.pem is valid only from 2000-01-01");
  }

  @Test
  void leftoversAreDeletedUnlessAServerIsUsingThem() throws IOException {
    Path data = folder.resolve("data");
    Path unpacked = Files.createDirectories(data.resolve("wildfly/tmp/vfs"));
    Path outside =
        Files.writeString(Files.createDirectory(folder.resolve("outside")).resolve("kept"), "");
    Files.createSymbolicLink(unpacked.resolve("link"), outside.getParent());
    try (DataLock unused = new DataLock(data)) {
      serve(Map.of("LOCSIP_DATA", "data"));
      assertThat(unpacked).exists();
    }
    serve(Map.of("LOCSIP_DATA", "data"));
    assertThat(data.resolve("wildfly/tmp")).doesNotExist();
    assertThat(outside).exists();
  }

  private Run serve(Map<String, String> environment) {
    return Run.of(Run.context(folder, environment), "serve");
  }
}
