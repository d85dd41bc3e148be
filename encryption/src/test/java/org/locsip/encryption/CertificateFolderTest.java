package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.temporal.ChronoUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.encryption.Fixtures.BOB;
import static org.locsip.encryption.Fixtures.CAROL;
import static org.locsip.encryption.Fixtures.NOW;
import static org.locsip.encryption.Fixtures.pem;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.CertificateBuilder.KeyUsage;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.pem.Pem;

class CertificateFolderTest {
  private static final Set<UserId> WATCHER = Set.of(new UserId("sip:bob@example.com"));
  private static final Set<UserId> OTHER = Set.of(new UserId("sip:carol@example.com"));

  private static X509Bundle authority;
  private static String bobs;

  @TempDir Path folder;

  @BeforeAll
  static void issue() throws Exception {
    authority = valid().subject("CN=authority").setIsCertificateAuthority(true).buildSelfSigned();
    bobs = issued(bob(BOB.getPublic()));
  }

  private static CertificateBuilder valid() {
    return new CertificateBuilder()
        .subject("CN=watcher")
        .notBefore(NOW.minus(10, DAYS))
        .notAfter(NOW.plus(10, DAYS));
  }

  private static CertificateBuilder bob(PublicKey key) throws Exception {
    return valid().publicKey(key).addSanUriName("sip:bob@example.com");
  }

  private static String issued(CertificateBuilder builder) throws Exception {
    return pem("CERTIFICATE", builder.buildIssuedBy(authority).getCertificate().getEncoded());
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private CertificateFolder open() throws IOException {
    return new CertificateFolder(folder, new Users(Set.of("example.com")), null, NOW);
  }

  private static List<Recipient> keysOf(KeyPair... pairs) {
    return Arrays.stream(pairs).map(pair -> Recipient.of(pair.getPublic())).toList();
  }

  @Test
  void aCertificateIsReadHoweverItWasSaved() throws Exception {
    String issuer = authority.getCertificatePEM();
    List<byte[]> forms =
        List.of(
            ("\uFEFF" + bobs.replace("\n", "\r\n")).getBytes(UTF_8),
            bobs.getBytes(UTF_16),
            ("\uFEFF" + bobs).getBytes(UTF_16LE),
            bobs.replace("\n", "").getBytes(UTF_8),
            bobs.indent(4).getBytes(UTF_8),
            ("Bag Attributes\n  name: Müller - app\n" + bobs).getBytes(UTF_8),
            (bobs + issuer).getBytes(UTF_8),
            (issuer + bobs).getBytes(UTF_8),
            (pem("PRIVATE KEY", BOB.getPrivate().getEncoded()) + bobs).getBytes(UTF_8),
            new Pem(write("bob.cer", bobs)).blocks("CERTIFICATE").get(0));
    for (byte[] form : forms) {
      Files.write(folder.resolve("bob.cer"), form);
      assertThat(open().recipients(WATCHER, NOW)).isEqualTo(keysOf(BOB));
    }
  }

  @Test
  void whatOpensslWritesIsRead(@TempDir Path own) throws Exception {
    Files.writeString(own.resolve("key"), pem("PRIVATE KEY", BOB.getPrivate().getEncoded()));
    Files.writeString(own.resolve("bob"), bobs);
    Fixtures.run(own, "openssl rsa -in key -traditional -out old");
    Fixtures.run(own, "openssl pkey -in key -aes128 -passout pass:secret -out locked");
    Fixtures.run(own, "openssl crl2pkcs7 -nocrl -certfile bob -out bob.p7b");
    Files.move(own.resolve("bob.p7b"), folder.resolve("bob.p7b"));

    assertThat(open().recipients(WATCHER, NOW)).isEqualTo(keysOf(BOB));
    assertThat(PrivateKeyFile.read(own.resolve("key"))).isEqualTo(BOB.getPrivate());
    assertThat(PrivateKeyFile.read(own.resolve("old"))).isEqualTo(BOB.getPrivate());
    assertThatThrownBy(() -> PrivateKeyFile.read(own.resolve("locked")))
        .hasMessageContaining("locked holds no RSA private key without a password");
  }

  @Test
  void everyUriNamesAWatcherInAnySpelling() throws Exception {
    CertificateBuilder names =
        valid()
            .publicKey(BOB.getPublic())
            .addSanDnsName("app.example.com")
            .addSanUriName("https://app.example.com/")
            .addSanUriName("sips:bob@EXAMPLE.com;transport=tls")
            .addSanUriName("tel:+1-555-0100")
            .addSanUriName("sip:+1-555-0101@example.com;user=phone");
    Files.createDirectories(folder.resolve("live/app"));
    write("live/app/certificate", issued(names));
    CertificateFolder read = open();
    for (String uri : List.of("sip:bob@example.com", "tel:+15550100", "tel:+15550101")) {
      assertThat(read.recipients(Set.of(new UserId(uri), new UserId("tel:+1")), NOW))
          .isEqualTo(keysOf(BOB));
    }
    assertThat(read.identities()).hasSize(3);
    assertThat(read.lists(OTHER)).isFalse();
    assertThat(read.lists(Set.of())).isFalse();
  }

  @Test
  void aWatcherWithAnUnusableCertificateStaysListedAndLearnsWhy() throws Exception {
    PublicKey key = BOB.getPublic();
    Map<String, CertificateBuilder> causes =
        Map.of(
            "expired at 2030-05-31T12:00:00Z", bob(key).notAfter(NOW.minus(1, DAYS)),
            "is not valid before 2030-06-02T12:00:00Z", bob(key).notBefore(NOW.plus(1, DAYS)),
            "has a key of type EC, not RSA", bob(authority.getKeyPair().getPublic()),
            "has an RSA key of fewer than 2048 bits", bob(Fixtures.rsa(1024).getPublic()),
            "has no keyEncipherment", bob(key).setKeyUsage(true, KeyUsage.digitalSignature));
    for (var cause : causes.entrySet()) {
      write("bob.pem", issued(cause.getValue()));
      CertificateFolder read = open();
      assertThat(read.lists(WATCHER)).isTrue();
      assertThat(read.unusableAt(NOW)).isOne();
      assertThatThrownBy(() -> read.recipients(WATCHER, NOW)).hasMessageContaining(cause.getKey());
    }
  }

  @Test
  void aRenewalUsesEveryCertificateThatIsValidAtTheTime() throws Exception {
    write("bob.pem", bobs);
    write("bob copy.pem", bobs);
    write(
        "renewed.pem",
        issued(bob(CAROL.getPublic()).notBefore(NOW.plus(5, DAYS)).notAfter(NOW.plus(99, DAYS))));
    CertificateFolder read = open();
    assertThat(read.recipients(WATCHER, NOW)).isEqualTo(keysOf(BOB));
    assertThat(read.recipients(WATCHER, NOW.plus(6, DAYS))).isEqualTo(keysOf(CAROL, BOB));
    assertThat(read.recipients(WATCHER, NOW.plus(11, DAYS))).isEqualTo(keysOf(CAROL));
    assertThat(read.unusableAt(NOW.plus(11, DAYS))).isZero();
  }

  @Test
  void filesThatArePlainlySomethingElseAreSkipped() throws Exception {
    write("README", "Ask Bob before you change these.");
    write("key.pem", pem("PRIVATE KEY", BOB.getPrivate().getEncoded()));
    write(".bob.pem", bobs);
    CertificateBuilder root =
        valid().setIsCertificateAuthority(true).setKeyUsage(true, KeyUsage.keyCertSign);
    write("root.pem", root.buildSelfSigned().getCertificatePEM());
    assertThat(open().identities()).isEmpty();
  }

  @Test
  void aFileThatMayHaveBeenMeantForAWatcherStopsTheStart() throws Exception {
    String nameless = valid().setIsCertificateAuthority(true).buildSelfSigned().getCertificatePEM();
    Map<String, String> causes =
        Map.of(
            "",
            "holds no certificate",
            "<html>404</html>",
            "holds no certificate",
            pem("CERTIFICATE", new byte[] {0x30, 3, 1, 2, 3}),
            "holds no certificate in PEM or DER, or a damaged one",
            authority.getCertificatePEM() + bobs.substring(0, 200),
            "is cut off",
            nameless,
            "holds a certificate with no sip or tel URI");
    for (var cause : causes.entrySet()) {
      Path file = write("bob.pem", cause.getKey());
      assertThatThrownBy(this::open).hasMessageStartingWith(file + " " + cause.getValue());
    }
    Files.delete(folder.resolve("bob.pem"));
    Files.createSymbolicLink(folder.resolve("bob"), folder.resolve("gone"));
    assertThatThrownBy(this::open).hasMessageEndingWith("bob is not a file that can be read");
    assertThatThrownBy(
            () -> new CertificateFolder(folder.resolve("typo"), Users.ALL_LOCAL, null, NOW))
        .hasMessageContaining("typo is not a folder");
  }

  @Test
  void filesComeChangeAndGo() throws Exception {
    CertificateFolder read = open();
    write("bob.pem", bobs);
    read.rescan(NOW);
    assertThat(read.recipients(WATCHER, NOW)).isEqualTo(keysOf(BOB));

    Path file = write("bob.pem", "renewed\n" + issued(bob(CAROL.getPublic())));
    read.rescan(NOW);
    assertThat(read.recipients(WATCHER, NOW)).isEqualTo(keysOf(CAROL));

    Files.delete(file);
    read.rescan(NOW);
    assertThat(read.lists(WATCHER)).isFalse();
    assertThatThrownBy(() -> read.recipients(WATCHER, NOW)).hasMessageEndingWith("been removed");
  }

  @Test
  void aDamagedFileOrAVanishedFolderCountsAsWhatItLastHeld(@TempDir Path other) throws Exception {
    write("bob.pem", bobs);
    CertificateFolder read = open();
    String wrongFile = pem("PRIVATE KEY", BOB.getPrivate().getEncoded());
    for (String damaged : List.of(bobs.substring(0, 200), "", wrongFile)) {
      write("bob.pem", damaged);
      read.rescan(NOW);
      read.rescan(NOW);
      assertThat(read.recipients(WATCHER, NOW)).isEqualTo(keysOf(BOB));
      assertThat(read.faults()).hasSize(1);
      assertThat(read.isComplete()).isTrue();
    }

    write("bob.pem", bobs);
    Files.move(folder, other.resolve("away"));
    read.rescan(NOW);
    assertThat(read.recipients(WATCHER, NOW)).isEqualTo(keysOf(BOB));

    Files.move(other.resolve("away"), folder);
    read.rescan(NOW);
    assertThat(read.faults()).isEmpty();
  }

  @Test
  void aNewFileThatCannotBeReadLeavesTheListIncomplete() throws Exception {
    CertificateFolder read = open();
    assertThat(read.isComplete()).isTrue();
    write("bob.pem", bobs.substring(0, 200));
    read.rescan(NOW);
    assertThat(read.isComplete()).isFalse();
    write("bob.pem", bobs);
    read.rescan(NOW);
    assertThat(read.isComplete()).isTrue();

    Path loop = Files.createSymbolicLink(folder.resolve("loop"), folder);
    read.rescan(NOW);
    assertThat(read.isComplete()).isFalse();
    assertThat(read.faults()).containsExactly(loop + " is not a folder that can be read");
    assertThat(read.lists(WATCHER)).isTrue();
  }
}
