package org.locsip.location.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsersTest {
  private final Users users = new Users(Set.of("Example.com"));

  @ParameterizedTest
  @CsvSource({
    "sip:alice@EXAMPLE.com;transport=tcp, sip:alice@example.com",
    "pres:alice@example.com, sip:alice@example.com",
    "SIPS:alice:secret@example.com:5061?subject=x, sip:alice@example.com",
    "sip:%61lic%65@example.com, sip:alice@example.com",
    "sip:Alice@example.com, sip:Alice@example.com",
    "sip:zoë@example.com, sip:zo%C3%AB@example.com",
    "sip:a%40b@example.com, sip:a%40b@example.com",
    "sip:alice@[2001:DB8::1]:5060, sip:alice@[2001:db8::1]",
    "sip:+1-555-0100@example.com;user=phone, tel:+15550100",
    "sip:%2B15550100;npdi@example.com;user=phone, tel:+15550100",
    "sip:+15550100@example.com, sip:+15550100@example.com",
    "sip:+15550100@other.example;user=phone, sip:+15550100@other.example",
    "sip:alice@Example.com.:5060;lr, sip:alice@example.com",
    "sip:+15550100@example.com.;user=phone, tel:+15550100",
    "tel:0100;phone-context=example.com., tel:0100;phone-context=example.com",
    "sip:a%20b@example.com, sip:a%20b@example.com",
    "tel:+1(555)0100;cpc=ordinary, tel:+15550100",
    "tel:+15550100;ext=1-2, tel:+15550100;ext=12",
    "tel:0100;phone-context=Example.com, tel:0100;phone-context=example.com",
  })
  void spellingsOfOneUserAreEqual(String uri, String canonical) {
    assertThat(users.parse(uri)).contains(new UserId(canonical));
    assertThat(users.parse(canonical)).contains(new UserId(canonical));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "alice", "mailto:a@example.com", "sip:", "sip:a b@c", "tel:+", "tel:-"})
  void otherTextNamesNobody(String uri) {
    assertThat(users.parse(uri)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 0x1B, 0x7F, 0x85, 0xA0, 0xAD, 0x200B, 0x202E, 0x3164, 0xFE0F, 0xE0041})
  void aNameWithAnInvisibleCharacterNamesNobody(int codePoint) {
    String raw = Character.toString(codePoint);
    for (String character : List.of(raw, URLEncoder.encode(raw, UTF_8))) {
      for (String form : List.of("sip:?eve@example.com", "sip:eve@example.com?", "tel:+1;ext=1?")) {
        String uri = form.replace("?", character);
        assertThat(users.parse(uri)).as(uri).isEmpty();
        assertThat(Users.invisibleCharacter(uri)).contains("U+%04X".formatted(codePoint));
        assertThat(Users.withoutInvisibleCharacters(uri)).isEqualTo(form.replace("?", ""));
      }
    }
  }

  @Test
  void aDomainHasOneFinalDotAtMost() {
    assertThat(new Users(Set.of("example.com.")).isLocal("example.com")).isTrue();
    assertThat(Domains.parse("Bücher.example.")).contains("xn--bcher-kva.example");
    for (String host : List.of(".", "example.com..")) {
      assertThat(users.parse("sip:eve@" + host)).isEmpty();
      assertThat(Domains.parse(host)).isEmpty();
    }
  }

  @Test
  void onlySipIdentitiesHaveADomain() {
    assertThat(new UserId("sip:alice@example.com").domain()).isEqualTo("example.com");
    assertThat(new UserId("sip:example.com").domain()).isEqualTo("example.com");
    assertThat(new UserId("tel:+15550100").domain()).isNull();
  }
}
