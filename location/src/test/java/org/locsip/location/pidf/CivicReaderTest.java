package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.CivicAddress.Extension;
import org.locsip.location.xml.SafeXml;

class CivicReaderTest {

  @Test
  void readsElementsInAnyOrderAndCollapsesWhiteSpace() throws Exception {
    String elements =
        "<ca:PC>100</ca:PC><ca:HNS/><a3 xml:lang='ja_JP'> 千代田区\n\u00a0丸の内\u00a0</a3><PC>2</PC>";

    assertThat(read(elements))
        .isEqualTo(read("<ca:civicAddress>" + elements + "</ca:civicAddress>"))
        .isEqualTo(new CivicAddress("ja-JP", Map.of("PC", "100", "A3", "千代田区 丸の内"), List.of()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"DE", " de ", "DEU", "Germany"})
  void readsACountryAsItsCode(String country) throws Exception {
    assertThat(read("<ca:country>" + country + "</ca:country>").elements())
        .isEqualTo(Map.of("country", "DE"));
  }

  @Test
  void refusesACountryThatItCannotName() {
    assertThatThrownBy(() -> read("<ca:country>Atlantis</ca:country>"))
        .hasMessage("country must be a two-letter ISO 3166 code");
  }

  @Test
  void keepsEveryOtherElementAsAnExtension() throws Exception {
    CivicAddress address = read("<v:A1>x</v:A1><ca:STP>Rue</ca:STP><ca:town>y</ca:town>");

    assertThat(address.elements()).isEmpty();
    assertThat(address.extensions())
        .containsExactly(
            new Extension("urn:example:vendor", "A1", "x"),
            new Extension(Namespaces.CIVIC_EXTENSIONS, "STP", "Rue"),
            new Extension(Namespaces.CIVIC, "town", "y"));
  }

  private static CivicAddress read(String elements) throws Exception {
    return CivicReader.read(new SafeXml(16).read(Documents.presence(elements).getBytes(UTF_8)));
  }
}
