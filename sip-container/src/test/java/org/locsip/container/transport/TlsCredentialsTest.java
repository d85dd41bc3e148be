package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsCredentialsTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void oneFileMayHoldAllAsAnEditorSavesIt(String charset) throws Exception {
    X509Bundle own = builder().rsa2048().buildSelfSigned();
    String text = "\uFEFFsubject=Zürich\n" + own.getPrivateKeyPEM() + own.getCertificatePEM();
    Path all = folder.resolve("all.pem");
    Files.writeString(all, text.replaceAll("\\R", " \r\n"), Charset.forName(charset));
    assertThat(TlsCredentials.load(all, all, all).asServer().isServer()).isTrue();
  }

  @Test
  void aBadFileIsNamedInOneLine() throws Exception {
    X509Bundle own = builder().buildSelfSigned();
    Path good = write("good", own.getCertificatePEM() + own.getPrivateKeyPEM());
    Path empty = write("empty", "");
    assertRefused(folder.resolve("absent"), good, good, "absent is not a file");
    assertRefused(empty, good, good, "empty holds no PEM certificate");
    assertRefused(good, good, empty, "empty holds no PEM certificate");
    String cut = own.getCertificatePEM().replaceFirst("\\R.*\\R", "\n");
    assertRefused(write("cut", cut), good, good, "cut holds a damaged certificate");
    String locked = own.getPrivateKeyPEM().replace("PRIVATE", "ENCRYPTED PRIVATE");
    assertRefused(good, write("locked", locked), good, "locked holds a key with a password");
    for (CertificateBuilder other : new CertificateBuilder[] {builder(), builder().rsa2048()}) {
      Path key = write("other", other.buildSelfSigned().getPrivateKeyPEM());
      assertRefused(good, key, good, "other is not the key of the certificate");
    }
    X509Bundle old = builder().notAfter(Instant.parse("2001-01-01T00:00:00Z")).buildSelfSigned();
    Path expired = write("old", old.getCertificatePEM() + old.getPrivateKeyPEM());
    assertRefused(expired, expired, good, "to 2001-01-01");
  }

  @Test
  void aSipUriDecidesTheDomainAndOtherwiseTheDnsNamesDo() throws Exception {
    CertifiedNames both =
        names(
            builder()
                .addSanUriName("sip:Example.net")
                .addSanDnsName("ls.example.org")
                .addSanIpAddress("::1"));
    assertThat(both.domains()).containsExactly("example.net");
    assertThat(both.hosts()).containsExactlyInAnyOrder("example.net", "ls.example.org", "[::1]");
    assertThat(names(builder().addSanDnsName("example.org")).domains())
        .containsExactly("example.org");
  }

  @Test
  void neitherAUserNorAWebAddressNorTheCommonNameProvesADomain() throws Exception {
    CertifiedNames names =
        names(
            builder()
                .addSanUriName("sip:dave@example.net")
                .addSanUriName("sip:example.net;x@example.org")
                .addSanUriName("https://example.net"));
    assertThat(names).isEqualTo(CertifiedNames.NONE);
    assertThat(names(builder())).isEqualTo(CertifiedNames.NONE);
  }

  private static CertificateBuilder builder() {
    return new CertificateBuilder()
        .subject("CN=example.net")
        .setIsCertificateAuthority(true)
        .notBefore(Instant.parse("2000-01-01T00:00:00Z"))
        .notAfter(Instant.parse("2200-01-01T00:00:00Z"));
  }

  private static CertifiedNames names(CertificateBuilder builder) throws Exception {
    return CertifiedNames.of(builder.buildSelfSigned().getCertificate());
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static void assertRefused(Path certificate, Path key, Path authorities, String cause) {
    assertThatIOException()
        .isThrownBy(() -> TlsCredentials.load(certificate, key, authorities))
        .withMessageContaining(cause)
        .withMessageNotContaining("\n")
        .withNoCause();
  }
}
