package org.locsip.https;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import javax.net.ssl.X509ExtendedKeyManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files are links to numbered versions, as certbot keeps them. */
class CertificateFilesTest {
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  private final PrintStream stderr = System.err;
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();

  @TempDir private Path folder;
  private int versions;
  private X509Bundle first;
  private CertificateFiles files;
  private X509ExtendedKeyManager keys;

  @BeforeEach
  void start() throws Exception {
    System.setErr(new PrintStream(log, true));
    first = validFor(0, 90).buildSelfSigned();
    install(first);
    files =
        new CertificateFiles(folder.resolve("fullchain.pem"), folder.resolve("privkey.pem"), START);
    keys = files.keyManager();
  }

  @AfterEach
  void restoreStderr() {
    System.setErr(stderr);
  }

  @Test
  void aRenewalIsServedOnceBothFilesHaveSettled() throws Exception {
    X509Bundle renewed = validFor(0, 180).rsa2048().buildSelfSigned();
    link("fullchain.pem", renewed.getCertificatePEM());
    files.poll(START);
    link("privkey.pem", renewed.getPrivateKeyPEM());
    files.poll(START);
    assertThat(served("EC")).isEqualTo(first.getCertificate());
    files.poll(START);
    assertThat(served("RSA")).isEqualTo(renewed.getCertificate());
    assertThat(alias("EC")).isNull();
    assertThat(log.toString()).doesNotContain("ERROR", "WARN");
  }

  @Test
  void aHandshakeThatHasBegunKeepsItsPair() throws Exception {
    String begun = alias("EC");
    install(validFor(0, 180).buildSelfSigned());
    pollOnDay(0);
    assertThat(served("EC")).isNotEqualTo(first.getCertificate());
    assertThat(keys.getCertificateChain(begun)).containsExactly(first.getCertificate());
    assertThat(keys.getPrivateKey(begun)).isEqualTo(first.getKeyPair().getPrivate());
  }

  @Test
  void aBadRenewalKeepsTheOldPairAndIsLoggedOnce() throws Exception {
    X509Bundle renewed = validFor(0, 180).buildSelfSigned();
    link("fullchain.pem", renewed.getCertificatePEM().substring(0, 200));
    assertKept("fullchain.pem is cut off or damaged");
    link("fullchain.pem", renewed.getCertificatePEM());
    assertKept("privkey.pem is not the key of the certificate");
    Files.delete(folder.resolve("privkey.pem"));
    assertKept("privkey.pem is not a file that can be read");
    install(validFor(-90, -1).buildSelfSigned());
    assertKept("fullchain.pem is valid only from 2029-10-03T00:00:00Z to 2029-12-31T00:00:00Z");

    install(renewed);
    pollOnDay(0);
    assertThat(served("EC")).isEqualTo(renewed.getCertificate());
  }

  @Test
  void aRenewalThatIsNotValidYetIsServedOnceItIs() throws Exception {
    X509Bundle early = validFor(1, 180).buildSelfSigned();
    install(early);
    assertKept("is valid only from 2030-01-02");
    pollOnDay(1);
    assertThat(served("EC")).isEqualTo(early.getCertificate());
  }

  @Test
  void anExpiryWithNoRenewalIsLoggedOnce() {
    pollOnDay(90);
    assertThat(log.toString()).doesNotContain("expired");
    pollOnDay(91);
    assertThat(log.toString()).containsOnlyOnce("HTTPS has only an expired certificate");
  }

  @Test
  void aKeyThatEveryUserMayReadIsReported() throws Exception {
    install(validFor(0, 180).buildSelfSigned());
    Files.setPosixFilePermissions(
        folder.resolve("privkey.pem"), PosixFilePermissions.fromString("rw-r--r--"));
    pollOnDay(0);
    assertThat(log.toString()).containsOnlyOnce("privkey.pem lets every user read it");
  }

  private void assertKept(String cause) {
    pollOnDay(0);
    assertThat(served("EC")).isEqualTo(first.getCertificate());
    assertThat(log.toString()).containsOnlyOnce(cause);
  }

  private void pollOnDay(int day) {
    for (int i = 0; i < 4; i++) {
      files.poll(START.plus(Duration.ofDays(day)));
    }
  }

  private String alias(String keyType) {
    return keys.chooseEngineServerAlias(keyType, null, null);
  }

  private X509Certificate served(String keyType) {
    return keys.getCertificateChain(alias(keyType))[0];
  }

  private void install(X509Bundle pair) throws IOException {
    link("fullchain.pem", pair.getCertificatePEM());
    link("privkey.pem", pair.getPrivateKeyPEM());
  }

  private void link(String name, String text) throws IOException {
    Path version = Files.writeString(folder.resolve(++versions + name), text);
    Files.setPosixFilePermissions(version, PosixFilePermissions.fromString("rw-------"));
    Files.deleteIfExists(folder.resolve(name));
    Files.createSymbolicLink(folder.resolve(name), version);
  }

  private static CertificateBuilder validFor(int firstDay, int lastDay) {
    return new CertificateBuilder()
        .subject("CN=ls.example.com")
        .setIsCertificateAuthority(true)
        .notBefore(START.plus(Duration.ofDays(firstDay)))
        .notAfter(START.plus(Duration.ofDays(lastDay)));
  }
}
