package org.locsip.pem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.abort;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.CertificateBuilder.Algorithm;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CertifiedKeyTest {
  private static final Instant FROM = Instant.parse("2020-01-01T00:00:00Z");
  private static final Instant TO = Instant.parse("2020-04-01T00:00:00Z");

  @TempDir private Path folder;

  @ParameterizedTest
  @EnumSource(names = {"rsa2048", "ecp256", "ecp384", "ed25519"})
  void aChainAndItsKeyAreReadBehindLinksWithWindowsLineEnds(Algorithm algorithm) throws Exception {
    X509Bundle issuer = builder().buildSelfSigned();
    X509Bundle own = builder().algorithm(algorithm).buildIssuedBy(issuer);
    write("fullchain1.pem", chain(own, issuer).replaceAll("\\R", "\r\n"));
    write("privkey1.pem", own.getPrivateKeyPEM().replaceAll("\\R", "\r\n"));
    CertifiedKey read =
        CertifiedKey.read(
            Files.createSymbolicLink(folder.resolve("fullchain.pem"), Path.of("fullchain1.pem")),
            Files.createSymbolicLink(folder.resolve("privkey.pem"), Path.of("privkey1.pem")));
    assertThat(read.chain()).containsExactly(own.getCertificate(), issuer.getCertificate());
    assertThat(read.key().getEncoded()).isEqualTo(own.getKeyPair().getPrivate().getEncoded());
  }

  @ParameterizedTest
  @EnumSource(names = {"rsa2048", "ecp256", "ecp384"})
  void openSslsTraditionalFormsAreReadUnlessTheyHaveAPassword(Algorithm algorithm)
      throws Exception {
    X509Bundle own = builder().algorithm(algorithm).buildSelfSigned();
    Path certificate = write("certificate", own.getCertificatePEM());
    Path pkcs8 = write("pkcs8", own.getPrivateKeyPEM());
    Path traditional = convert(pkcs8, "traditional", "-traditional");
    assertThat(traditional).content().containsPattern("BEGIN (RSA|EC) PRIVATE KEY");
    assertThat(CertifiedKey.read(certificate, traditional).certificate())
        .isEqualTo(own.getCertificate());

    for (Algorithm other : List.of(Algorithm.rsa2048, Algorithm.ecp256)) {
      String foreign = builder().algorithm(other).buildSelfSigned().getCertificatePEM();
      assertRefused(write("foreign", foreign), traditional, "is not the key of the certificate");
    }
    Path locked = convert(pkcs8, "locked", "-traditional", "-aes128", "-passout", "pass:sesame");
    assertRefused(certificate, locked, "locked holds a key with a password");
  }

  /** Only a cut exactly between two certificates cannot be told from a shorter chain. */
  @Test
  void aFileThatIsCutAnywhereInsideABlockIsRefused() throws Exception {
    X509Bundle issuer = builder().buildSelfSigned();
    X509Bundle own = builder().buildIssuedBy(issuer);
    String chain = chain(own, issuer);
    Path key = write("key", own.getPrivateKeyPEM());
    for (int length = 0; length < chain.length(); length++) {
      String part = chain.substring(0, length);
      if (!part.matches("(?s).*-----END [A-Z]*-{0,5}\\s*")) {
        assertRefused(write("cut", part), key, "cut ");
      }
    }
  }

  @Test
  void aCertificateHoldsFromItsFirstSecondToItsLast() throws Exception {
    X509Bundle own = builder().buildSelfSigned();
    Path both = write("both", own.getPrivateKeyPEM() + own.getCertificatePEM());
    assertThat(CertifiedKey.read(both, both, FROM)).isEqualTo(CertifiedKey.read(both, both, TO));
    for (Instant outside : List.of(FROM.minusSeconds(1), TO.plusSeconds(1))) {
      assertThatIOException()
          .isThrownBy(() -> CertifiedKey.read(both, both, outside))
          .withMessage(both + " is valid only from " + FROM + " to " + TO);
    }
  }

  @Test
  void swappedAndMissingFilesAreNamed() throws Exception {
    X509Bundle own = builder().buildSelfSigned();
    Path certificate = write("certificate", own.getCertificatePEM());
    Path key = write("key", own.getPrivateKeyPEM());
    assertRefused(key, certificate, "key holds no PEM certificate");
    assertRefused(certificate, certificate, "certificate holds no PEM private key");
    assertRefused(certificate, folder, " is not a file that can be read");
  }

  private static CertificateBuilder builder() {
    return new CertificateBuilder()
        .subject("CN=ls.example.com")
        .setIsCertificateAuthority(true)
        .notBefore(FROM)
        .notAfter(TO);
  }

  private static String chain(X509Bundle own, X509Bundle issuer) {
    String first = own.getCertificatePEM().split("(?<=END CERTIFICATE-----)")[0];
    return first + "\n" + issuer.getCertificatePEM();
  }

  private Path convert(Path key, String name, String... options) throws Exception {
    Path converted = folder.resolve(name);
    List<String> command = new ArrayList<>(List.of("openssl", "pkey", "-in", key.toString()));
    command.addAll(List.of(options));
    try {
      Process openssl = new ProcessBuilder(command).redirectOutput(converted.toFile()).start();
      assertThat(openssl.waitFor()).isZero();
    } catch (IOException missing) {
      assertThat(System.getenv("CI")).as("CI needs openssl").isNotEqualTo("true");
      abort("openssl is not installed");
    }
    return converted;
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static void assertRefused(Path certificate, Path key, String cause) {
    assertThatIOException()
        .isThrownBy(() -> CertifiedKey.read(certificate, key))
        .withMessageContaining(cause)
        .withMessageNotContaining("\n")
        .withNoCause();
  }
}
