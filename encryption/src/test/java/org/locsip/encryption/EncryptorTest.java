package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.encryption.Fixtures.BOB;
import static org.locsip.encryption.Fixtures.CAROL;
import static org.locsip.encryption.Fixtures.EVERYTHING;
import static org.locsip.encryption.Fixtures.NOW;
import static org.locsip.encryption.Fixtures.fix;
import static org.locsip.encryption.Fixtures.geopriv;
import static org.locsip.encryption.Fixtures.person;
import static org.locsip.encryption.Fixtures.point;
import static org.locsip.encryption.Fixtures.presence;
import static org.locsip.encryption.Fixtures.text;
import static org.locsip.encryption.Fixtures.written;

import java.security.KeyPair;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.locsip.location.xml.InvalidDocumentException;

class EncryptorTest {
  private static final Lek LEK = Lek.derive("UkFORA==@bsf.example.com", new byte[32]);
  private static final Decryptor BOBS = Decryptor.with(BOB.getPrivate());
  private static final String REASON = "enter;\"clinic\"<&>=inside";

  private static Encryptor to(Suite suite, KeyPair... watchers) {
    return Encryptor.to(
        Arrays.stream(watchers).map(pair -> Recipient.of(pair.getPublic())).toList(), suite);
  }

  private static byte[] forBob(byte[] pidf, String reason) throws InvalidDocumentException {
    return to(Suite.CBC, BOB).encrypt(pidf, reason, "", NOW);
  }

  private static List<String> cipherValues(byte[] document) {
    return Pattern.compile("CipherValue>([^<]+)<")
        .matcher(text(document))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void theWatcherGetsBackTheWholeFixAndTheReason(Suite suite) throws Exception {
    byte[] pidf = written(EVERYTHING);
    for (Decrypted decrypted :
        List.of(
            BOBS.decrypt(to(suite, BOB).encrypt(pidf, REASON, "", NOW)),
            Decryptor.with(LEK)
                .decrypt(Encryptor.with(LEK, suite).encrypt(pidf, REASON, "", NOW)))) {
      assertThat(fix(decrypted.pidf())).isEqualTo(fix(pidf));
      assertThat(text(decrypted.pidf())).contains("<dm:device ").doesNotContain("details");
      assertThat(decrypted.reason()).isEqualTo(REASON);
      assertThat(decrypted.wasEncrypted()).isTrue();
    }
  }

  @Test
  void onlyTheEntityTheBasicRulesAndTheTimestampStayInTheClear() throws Exception {
    String clear =
        text(forBob(written(EVERYTHING), REASON))
            .replaceAll("<xenc:EncryptedData.*</xenc:EncryptedData>", "…")
            .replaceAll(
                " xmlns(:\\w+)?=\"urn:ietf:[\\w:-]+:(pidf|data-model|geopriv10|basicPolicy)\"", "");
    assertThat(clear)
        .isEqualTo(
            """
            <?xml version="1.0" encoding="UTF-8"?><presence entity="sip:alice@example.com">\
            <dm:person id="loc"><gp:geopriv><gp:location-info>…</gp:location-info><gp:usage-rules>\
            <gbp:retransmission-allowed>false</gbp:retransmission-allowed></gp:usage-rules>\
            </gp:geopriv><dm:timestamp>2030-06-01T11:59:00Z</dm:timestamp></dm:person></presence>""");
  }

  @Test
  void theLengthRevealsNeitherThePlaceNorItsKindNorTheReason() throws Exception {
    String address = "<ca:civicAddress><ca:A3>Llanfairpwllgwyngyll</ca:A3></ca:civicAddress>";
    String moving =
        point("-33.856784 151.215297") + "<dyn:Dynamic><dyn:speed>9</dyn:speed></dyn:Dynamic>";
    assertThat(forBob(written(person(point("1 2"))), "exit"))
        .hasSameSizeAs(forBob(written(person(moving)), "moved+enter;home=inside;work=outside"))
        .hasSameSizeAs(forBob(written(person(address)), "update"));
  }

  @Test
  void eachDocumentHasItsOwnKey() throws Exception {
    Cipher rsa = Cipher.getInstance("RSA/ECB/PKCS1Padding");
    rsa.init(Cipher.DECRYPT_MODE, BOB.getPrivate());
    byte[] pidf = written(EVERYTHING);
    byte[] one = rsa.doFinal(Base64.getDecoder().decode(cipherValues(forBob(pidf, "")).get(0)));
    byte[] two = rsa.doFinal(Base64.getDecoder().decode(cipherValues(forBob(pidf, "")).get(0)));
    assertThat(one).hasSize(16).isNotEqualTo(two);
  }

  @ParameterizedTest
  @EnumSource
  void underOneLekTheSameLocationNeverLooksTheSame(Suite suite) throws Exception {
    Encryptor terminal = Encryptor.with(LEK, suite);
    byte[] pidf = written(EVERYTHING);
    assertThat(cipherValues(terminal.encrypt(pidf, "", "", NOW)).get(0).substring(0, 16))
        .isNotEqualTo(cipherValues(terminal.encrypt(pidf, "", "", NOW)).get(0).substring(0, 16));
  }

  @ParameterizedTest
  @EnumSource
  void noOtherKeyOpensItAndEveryFailureLooksTheSame(Suite suite) throws Exception {
    byte[] pidf = written(EVERYTHING);
    byte[] forCarol = to(suite, CAROL).encrypt(pidf, "", "", NOW);
    byte[] forTerminal = Encryptor.with(LEK, suite).encrypt(pidf, "", "", NOW);
    byte[] own = to(suite, BOB).encrypt(pidf, "", "", NOW);
    byte[] cutShort = text(own).replace(cipherValues(own).get(1), "AAAA").getBytes(UTF_8);
    for (byte[] document : List.of(forCarol, forTerminal, cutShort)) {
      for (Decryptor other : List.of(BOBS, Decryptor.with(new Lek("other", new byte[16])))) {
        assertThatThrownBy(() -> other.decrypt(document))
            .hasMessage("the location is damaged, or encrypted for another key")
            .hasNoCause();
      }
    }
  }

  @Test
  void duringARenewalEitherKeyOpensIt() throws Exception {
    byte[] document = to(Suite.CBC, CAROL, BOB).encrypt(written(EVERYTHING), "update", "", NOW);
    assertThat(BOBS.decrypt(document).reason()).isEqualTo("update");
    assertThat(Decryptor.with(CAROL.getPrivate()).decrypt(document).reason()).isEqualTo("update");
  }

  @Test
  void aDocumentWithoutALocationHasNothingToEncrypt() throws Exception {
    byte[] sent = forBob(presence("<note>at the clinic</note>"), REASON);
    assertThat(text(sent)).endsWith("entity=\"sip:alice@example.com\"/>").doesNotContain("clinic");
    assertThat(Decryptor.isEncrypted(sent)).isFalse();
    assertThat(BOBS.decrypt(sent).wasEncrypted()).isFalse();
  }

  @Test
  void whatAnotherServerEncryptedIsPassedOn() throws Exception {
    byte[] theirs = to(Suite.GCM, BOB).encrypt(written(EVERYTHING), "update", "", NOW);
    assertThat(Decryptor.isEncrypted(theirs)).isTrue();
    assertThat(forBob(theirs, "subscribe")).isEqualTo(theirs);
  }

  @Test
  void whatAnotherServerSentInTheClearIsEncryptedWhateverItsLayout() throws Exception {
    String tuple =
        "<tuple id='t'><status>" + geopriv(point("48.2082 16.3738")) + "</status></tuple>";
    byte[] theirs = presence(tuple + "<note>at the clinic</note>" + person(point("47.5 15.5")));
    byte[] sent = forBob(theirs, "");
    assertThat(text(sent)).doesNotContain("48.2082", "47.5", "at the clinic", "opengis");
    assertThat(fix(BOBS.decrypt(sent).pidf())).isEqualTo(fix(theirs));
  }

  @Test
  void aTargetsOwnExtensionsNeitherStopTheEncryptionNorForgeTheReason() throws Exception {
    String extensions =
        """
        <EncryptedData xmlns='http://www.w3.org/2001/04/xmlenc#'/>
        <details xmlns='urn:locsip:extensions:1' reason='forged'/>""";
    byte[] sent = forBob(written(person(point("48.2082 16.3738") + extensions)), "");
    assertThat(text(sent)).doesNotContain("48.2082");
    assertThat(BOBS.decrypt(sent).reason()).isNull();
  }

  @Test
  void cipherTextIsNeverFetched() throws Exception {
    String reference =
        text(forBob(written(EVERYTHING), ""))
            .replaceAll(
                "<xenc:CipherValue>[^<]+</xenc:CipherValue>", "<xenc:CipherReference URI='#x'/>");
    assertThatThrownBy(() -> BOBS.decrypt(reference.getBytes(UTF_8)))
        .hasMessage("the cipher text must be in the document");
  }
}
