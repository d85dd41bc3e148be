package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.encryption.Fixtures.BOB;
import static org.locsip.encryption.Fixtures.CAROL;
import static org.locsip.encryption.Fixtures.NOW;
import static org.locsip.encryption.Fixtures.person;
import static org.locsip.encryption.Fixtures.point;
import static org.locsip.encryption.Fixtures.text;
import static org.locsip.encryption.Fixtures.written;

import java.security.KeyPair;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a server on the way to the watcher can do with a document (LOCSIP 6.2.3, 6.2.4). */
class DomainKeysTest {
  private final DomainKeys bobs = new DomainKeys(List.of(BOB.getPrivate()));

  @Test
  void eitherKeyOfARenewalDecryptsWithTheReasonAndEvent() throws Exception {
    DomainKeys both = new DomainKeys(List.of(BOB.getPrivate(), CAROL.getPrivate()));

    for (KeyPair key : List.of(BOB, CAROL)) {
      Decrypted clear = both.decrypt(encryptedFor(key)).orElseThrow();
      assertThat(text(clear.pidf())).contains(">1 2<");
      assertThat(clear.reason() + " " + clear.event()).isEqualTo("enter 7");
    }
  }

  @Test
  void aKeyWithAnotherMakesNameIsTried() throws Exception {
    assertThat(bobs.decrypt(renamed(encryptedFor(BOB)))).isPresent();
    assertThat(bobs.decrypt(renamed(encryptedFor(CAROL)))).isEmpty();
  }

  @Test
  void whatIsNotForThisServerIsLeftAlone() throws Exception {
    byte[] forTerminal =
        Encryptor.with(new Lek("YQ==@bsf", new byte[16]), Suite.CBC).encrypt(clear(), "", "", NOW);

    for (byte[] other :
        List.of(clear(), encryptedFor(CAROL), forTerminal, "<broken".getBytes(UTF_8))) {
      assertThat(bobs.decrypt(other)).isEmpty();
    }
  }

  @Test
  void withoutTheKeyOnlyCipherTextIsPassedOn() throws Exception {
    byte[] encrypted = encryptedFor(BOB);

    assertThat(Encryptor.withholdIfClear(encrypted, NOW)).isEqualTo(encrypted);
    assertThat(text(Encryptor.withholdIfClear(clear(), NOW)))
        .contains("sip:alice@example.com")
        .doesNotContain("pos");
  }

  private static byte[] clear() throws Exception {
    return written(person(point("1 2")));
  }

  private static byte[] encryptedFor(KeyPair key) throws Exception {
    return Encryptor.to(List.of(Recipient.of(key.getPublic())), Suite.CBC)
        .encrypt(clear(), "enter", "7", NOW);
  }

  private static byte[] renamed(byte[] document) {
    return text(document)
        .replaceAll("KeyName>[0-9a-f]{64}", "KeyName>LEK Transport")
        .getBytes(UTF_8);
  }
}
