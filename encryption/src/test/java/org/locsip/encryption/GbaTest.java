package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GbaTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String BTID = "I1U8vpY3qJ0hiuZN+ke/NQ==@bsf.example.com";

  /** CK' and IK' of RFC 5448 appendix C, case 1, which uses the same function. */
  @Test
  void theDerivationFunctionGivesAPublishedVector() {
    byte[] key = HEX.parseHex("5349fbe098649f948f5d2e973a81c00f9744871ad32bf9bbd1dd5ce54e3e2e5a");
    assertThat(Lek.kdf(key, 0x20, "WLAN".getBytes(UTF_8), HEX.parseHex("bb52e91c747a")))
        .asHexString()
        .isEqualToIgnoringCase("0093962d0dd84aa5684b045c9edffa04ccfc230ca74fcc96c0a5d61164f5a76c");
  }

  @Test
  void theLekIsTheLastSixteenDerivedBytes() {
    byte[] ksNaf = HEX.parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
    assertThat(HEX.formatHex(Lek.derive(BTID, ksNaf).bytes()))
        .isEqualTo("bc21db049593374e43361e40ba0041da");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<id>%s</id>",
        "<g:key xmlns:g='urn:example'>\r\n  <g:B-TID>\r\n    %s\r\n  </g:B-TID>\r\n</g:key>",
        "<key btid='%s' owner='sip:bob@example.com' version='1'/>"
      })
  void theBtidIsFoundWhereverItStands(String layout) throws Exception {
    String document = layout.formatted(BTID);
    assertThat(GbaKeyId.read(CanonicalXml.XML, document.getBytes(UTF_8))).isEqualTo(BTID);
    assertThat(GbaKeyId.read(CanonicalXml.XML, document.getBytes(UTF_16))).isEqualTo(BTID);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <key/>                                   | one B-TID of the form base64@domain, not 0
          <key>two words@bsf</key>                 | not 0
          <key><a>QQ==@bsf</a><b>Qg==@bsf</b></key> | not 2
          <key>QQ==@bsf                            | malformed XML
          <!DOCTYPE key><key>QQ==@bsf</key>        | DOCTYPE
          """)
  void anythingElseIsRefusedWithItsCause(String document, String cause) {
    assertThatThrownBy(() -> GbaKeyId.read(CanonicalXml.XML, document.getBytes(UTF_8)))
        .hasMessageContaining(cause);
  }

  @Test
  void onlyABtidIsWritten() throws Exception {
    assertThat(GbaKeyId.read(CanonicalXml.XML, GbaKeyId.write(BTID))).isEqualTo(BTID);
    assertThatThrownBy(() -> GbaKeyId.write("<a>@bsf")).hasMessageContaining("base64@domain");
  }
}
