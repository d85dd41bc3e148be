package org.locsip.location.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class XmlTextTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"plain text", "a<b>&amp;\"'", "]]>", "a\tb\r\nc", "Z\u00fcrich \uD83C\uDFE0"})
  void aParserReadsBackWhatWasWritten(String text) throws InvalidDocumentException {
    XmlNode.Element root = written(text);
    assertThat(root.attributes().get(0).value()).isEqualTo(text);
    assertThat(root.children().get(0).content()).containsExactly(new XmlNode.Text(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\0b", "a\u001bb", "a\uD83Cb", "a\uFFFEb"})
  void whatXmlCannotHoldIsReplaced(String text) throws InvalidDocumentException {
    assertThat(written(text).attribute("v")).isEqualTo("a\uFFFDb");
    assertThat(XmlText.withoutControls(text)).isEqualTo("a b");
  }

  private static XmlNode.Element written(String text) throws InvalidDocumentException {
    String xml = "<a" + XmlText.attribute("v", text) + ">" + XmlText.element("b", text) + "</a>";
    return new SafeXml(4).read(xml.getBytes(UTF_8));
  }
}
