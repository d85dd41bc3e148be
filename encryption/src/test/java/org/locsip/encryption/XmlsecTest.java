package org.locsip.encryption;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.locsip.encryption.Fixtures.BOB;
import static org.locsip.encryption.Fixtures.CAROL;
import static org.locsip.encryption.Fixtures.EVERYTHING;
import static org.locsip.encryption.Fixtures.NOW;
import static org.locsip.encryption.Fixtures.fix;
import static org.locsip.encryption.Fixtures.pem;
import static org.locsip.encryption.Fixtures.person;
import static org.locsip.encryption.Fixtures.point;
import static org.locsip.encryption.Fixtures.presence;
import static org.locsip.encryption.Fixtures.run;
import static org.locsip.encryption.Fixtures.written;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Both directions against xmlsec1, which shares no code with Santuario. */
class XmlsecTest {
  private static final Lek LEK = Lek.derive("UkFORA==@bsf.example.com", new byte[32]);

  @TempDir Path folder;

  @BeforeEach
  void writeKeys() throws Exception {
    Files.writeString(folder.resolve("bob.key"), pem("PRIVATE KEY", BOB.getPrivate().getEncoded()));
    Files.writeString(folder.resolve("bob.pub"), pem("PUBLIC KEY", BOB.getPublic().getEncoded()));
    Files.write(folder.resolve("lek.bin"), LEK.bytes());
  }

  @ParameterizedTest
  @EnumSource
  void itDecryptsForAnApplicationServer(Suite suite) throws Exception {
    assertOpens(
        Encryptor.to(List.of(Recipient.of(BOB.getPublic())), suite), "--privkey-pem bob.key");
  }

  @ParameterizedTest
  @EnumSource
  void itDecryptsForATerminal(Suite suite) throws Exception {
    assertOpens(Encryptor.with(LEK, suite), "--aeskey:" + LEK.btid() + " lek.bin");
  }

  @Test
  void itFindsTheOlderKeyOfARenewal() throws Exception {
    Recipient bob = Recipient.of(BOB.getPublic());
    Encryptor both = Encryptor.to(List.of(Recipient.of(CAROL.getPublic()), bob), Suite.GCM);
    assertOpens(both, "--privkey-pem:" + bob.keyName() + " bob.key");
  }

  /** As in the example of LOCSIP 6.2.6.3: one element, which uses the root's prefixes. */
  @Test
  void weDecryptWhatItEncrypts() throws Exception {
    byte[] pidf = presence(person(point("48.2082 16.3738")));
    Files.write(folder.resolve("clear.xml"), pidf);
    Files.writeString(
        folder.resolve("template.xml"),
        """
        <EncryptedData xmlns='%1$s' Type='%1$sElement'>
          <EncryptionMethod Algorithm='%1$saes128-cbc'/>
          <KeyInfo xmlns='http://www.w3.org/2000/09/xmldsig#'>
            <EncryptedKey xmlns='%1$s'>
              <EncryptionMethod Algorithm='%1$srsa-1_5'/>
              <KeyInfo xmlns='http://www.w3.org/2000/09/xmldsig#'><KeyName>bob</KeyName></KeyInfo>
              <CipherData><CipherValue/></CipherData>
            </EncryptedKey>
          </KeyInfo>
          <CipherData><CipherValue/></CipherData>
        </EncryptedData>"""
            .formatted("http://www.w3.org/2001/04/xmlenc#"));
    run(
        folder,
        "xmlsec1 --encrypt --pubkey-pem:bob bob.pub --session-key aes-128 --xml-data clear.xml"
            + " --node-name http://www.opengis.net/gml:Point --output sent.xml template.xml");
    Decrypted decrypted =
        Decryptor.with(BOB.getPrivate()).decrypt(Files.readAllBytes(folder.resolve("sent.xml")));
    assertThat(decrypted.wasEncrypted()).isTrue();
    assertThat(fix(decrypted.pidf())).isEqualTo(fix(pidf));
  }

  private void assertOpens(Encryptor encryptor, String keyOption) throws Exception {
    byte[] pidf = written(EVERYTHING);
    Files.write(folder.resolve("sent.xml"), encryptor.encrypt(pidf, "enter;home=inside", "", NOW));
    run(folder, "xmlsec1 --decrypt " + keyOption + " --output clear.xml sent.xml");
    byte[] clear = Files.readAllBytes(folder.resolve("clear.xml"));
    assertThat(fix(clear).shape()).isEqualTo(fix(pidf).shape());
    assertThat(fix(clear).civic()).isEqualTo(fix(pidf).civic());
    assertThat(Fixtures.text(clear))
        .contains("reason=\"enter;home=inside\"", ">Cell<", "<plain xmlns=\"\">")
        .doesNotContain("EncryptedData");

    Path schema = Path.of("../../shared/schemas/pidf-lo-all.xsd").toAbsolutePath();
    assumeTrue(Files.exists(schema), schema + " is absent");
    run(folder, "xmllint --nonet --noout --schema " + schema.toUri() + " sent.xml clear.xml");
  }
}
