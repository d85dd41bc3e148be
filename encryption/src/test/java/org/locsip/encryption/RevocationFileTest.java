package org.locsip.encryption;

import static java.time.temporal.ChronoUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.encryption.Fixtures.BOB;
import static org.locsip.encryption.Fixtures.CAROL;
import static org.locsip.encryption.Fixtures.pem;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.time.Instant;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/** Every CRL here is written by {@code openssl ca}, which dates it by the real clock. */
class RevocationFileTest {
  private final Instant now = Instant.now();
  @TempDir Path ca;
  @TempDir Path watchers;
  private X509Bundle authority;
  private RevocationFile revocations;
  private CertificateFolder folder;

  @BeforeEach
  void issue() throws Exception {
    authority = valid("authority").setIsCertificateAuthority(true).buildSelfSigned();
    Files.writeString(ca.resolve("ca.pem"), authority.getCertificatePEM());
    Files.writeString(ca.resolve("ca.key"), authority.getPrivateKeyPEM());
    Files.writeString(ca.resolve("index"), "");
    Files.writeString(
        ca.resolve("ca.cnf"), "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n");
    certify("bob", BOB, authority);
    certify("carol", CAROL, authority);
    publishCrl();
    revocations = new RevocationFile(crl(), now);
    folder = new CertificateFolder(watchers, Users.ALL_LOCAL, revocations, now);
  }

  @Test
  void aRevokedWatcherStaysListedAndHasNoKey() throws Exception {
    assertThat(folder.recipients(watcher("bob"), now)).hasSize(1);

    revoke(watchers.resolve("bob.pem"));

    assertUnusable("bob", now, "the watcher's certificate for encryption has been revoked", false);
    assertThat(folder.lists(watcher("bob"))).isTrue();
    assertThat(folder.unusableAt(now)).isEqualTo(1);
    assertThat(folder.recipients(watcher("carol"), now)).hasSize(1);
  }

  @Test
  void aCrlInDerIsRead() throws Exception {
    revoke(watchers.resolve("bob.pem"));
    Fixtures.run(ca, "openssl crl -in crl.pem -outform DER -out crl.der");

    folder =
        new CertificateFolder(
            watchers, Users.ALL_LOCAL, new RevocationFile(ca.resolve("crl.der"), now), now);

    assertUnusable("bob", now, "revoked", false);
  }

  @Test
  void aRevokedIntermediateTakesItsCertificatesAlong() throws Exception {
    X509Bundle intermediate =
        valid("intermediate").setIsCertificateAuthority(true).buildIssuedBy(authority);
    String intermediates = pem("CERTIFICATE", intermediate.getCertificate().getEncoded());
    Path file = certify("dave", BOB, intermediate);
    Files.writeString(file, Files.readString(file) + intermediates);
    folder.rescan(now);
    assertThat(folder.recipients(watcher("dave"), now)).hasSize(1);

    revoke(Files.writeString(ca.resolve("intermediate.pem"), intermediates));

    assertUnusable("dave", now, "revoked", false);
  }

  @Test
  void anUnreadableFileStopsTheStartAndLaterEveryCertificate() throws Exception {
    revoke(watchers.resolve("bob.pem"));
    String whole = Files.readString(crl());
    for (String damaged : new String[] {"", "nonsense", whole.substring(0, whole.length() / 2)}) {
      Files.writeString(crl(), damaged);
      assertThatThrownBy(() -> new RevocationFile(crl(), now))
          .isInstanceOf(IOException.class)
          .hasMessageStartingWith(crl().toString());

      revocations.rescan(now);
      assertThat(folder.recipients(watcher("carol"), now)).as("it may be half copied").hasSize(1);
      revocations.rescan(now);
      assertUnusable("carol", now, "cannot read its CRL", true);
      assertUnusable("bob", now, "revoked", false);
      assertThat(revocations.fault(now)).startsWith(crl().toString());

      Files.writeString(crl(), whole);
      revocations.rescan(now);
      assertThat(revocations.fault(now)).isNull();
    }
  }

  @Test
  void anExpiredCrlStopsOnlyItsIssuersCertificates() throws Exception {
    certify("dave", BOB, valid("other").setIsCertificateAuthority(true).buildSelfSigned());
    folder.rescan(now);
    Instant later = now.plus(3, DAYS);

    assertUnusable("bob", later, "its issuer's CRL has expired", true);
    assertThat(revocations.fault(later)).contains("CN=authority", "expired at");
    assertThat(folder.recipients(watcher("dave"), later)).hasSize(1);
  }

  @Test
  void besideCertificatesACrlMustBeSignedByOne() throws Exception {
    String list = Files.readString(crl());
    Files.writeString(crl(), list + authority.getCertificatePEM());
    assertThat(new RevocationFile(crl(), now).fault(now)).isNull();

    X509Bundle namesake = valid("authority").setIsCertificateAuthority(true).buildSelfSigned();
    Files.writeString(crl(), list + namesake.getCertificatePEM());
    assertThatThrownBy(() -> new RevocationFile(crl(), now))
        .hasMessageContaining("none of its certificates has signed");
  }

  private CertificateBuilder valid(String name) {
    return new CertificateBuilder()
        .subject("CN=" + name)
        .notBefore(now.minus(1, DAYS))
        .notAfter(now.plus(10, DAYS));
  }

  private Path certify(String name, KeyPair key, X509Bundle issuer) throws Exception {
    X509Bundle issued =
        valid(name)
            .publicKey(key.getPublic())
            .addSanUriName("sip:" + name + "@example.com")
            .buildIssuedBy(issuer);
    return Files.writeString(
        watchers.resolve(name + ".pem"), pem("CERTIFICATE", issued.getCertificate().getEncoded()));
  }

  private Path crl() {
    return ca.resolve("crl.pem");
  }

  private void publishCrl() throws Exception {
    Fixtures.run(
        ca,
        "openssl ca -config ca.cnf -cert ca.pem -keyfile ca.key -gencrl -crldays 2 -out crl.pem");
  }

  private void revoke(Path certificate) throws Exception {
    Files.copy(certificate, ca.resolve("revoked.pem"));
    Fixtures.run(ca, "openssl ca -config ca.cnf -cert ca.pem -keyfile ca.key -revoke revoked.pem");
    publishCrl();
    revocations.rescan(now);
  }

  private static Set<UserId> watcher(String name) {
    return Set.of(new UserId("sip:" + name + "@example.com"));
  }

  private void assertUnusable(String name, Instant time, String cause, boolean temporary) {
    assertThatThrownBy(() -> folder.recipients(watcher(name), time))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            UnusableCertificateException.class,
            e -> assertThat(e.isTemporary()).isEqualTo(temporary));
  }
}
