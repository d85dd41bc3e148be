package org.locsip.location.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.xml.XmlNode.Element;

class SafeXmlTest {

  private final SafeXml xml = new SafeXml(4);

  @ParameterizedTest(name = "{0} declared as {1}, mark {2}")
  @CsvSource({
    "UTF-8,,false", "UTF-8,,true", "UTF-8,utf-8,true", "UTF-8,utf8,false",
    "UTF-8,UTF-16,false", "UTF-8,US-ASCII,false", "UTF-8,ISO-8859-1,true", "UTF-16LE,,true",
    "UTF-16BE,,true", "UTF-16LE,UTF-8,true", "UTF-32LE,,true", "UTF-32BE,,true"
  })
  void readsUnicodeWithOrWithoutPadding(String actual, String declared, boolean mark)
      throws Exception {
    String declaration =
        declared == null ? "" : "<?xml version='1.0' encoding='" + declared + "'?>";
    for (String padding : new String[] {"", "\r\n  "}) {
      String text = (mark ? "\uFEFF" : "") + padding + declaration + "<a>Zürich</a>" + padding;
      assertThat(read(text.getBytes(Charset.forName(actual))).text()).isEqualTo("Zürich");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16BE,UTF-16",
    "UTF-16LE,UTF-16",
    "UTF-32BE,UTF-32",
    "ISO-8859-1,latin1",
    "windows-1252,Windows-1252",
    "GB18030,GB18030",
    "IBM500,IBM500",
    "IBM850,IBM850"
  })
  void readsADeclaredEncoding(String actual, String declared) throws Exception {
    String text = "<?xml version='1.0' encoding='" + declared + "'?><a>Zürich!</a>";
    assertThat(read(text.getBytes(actual)).text()).isEqualTo("Zürich!");
  }

  @ParameterizedTest
  @CsvSource({"UTF-16LE,''", "UTF-16BE,''", "UTF-16LE,<?xml version='1.0' encoding='UTF-8'?>"})
  void refusesUtf16ThatIsNeitherMarkedNorDeclared(String actual, String declaration) {
    assertThatThrownBy(() -> read((declaration + "<a>Wien</a>").getBytes(actual)))
        .isInstanceOf(MalformedXmlException.class)
        .hasMessageEndingWith("UTF-16 needs a byte order mark");
  }

  @Test
  void refusesAByteThatTheDeclaredEncodingLacks() {
    String text = "<?xml version='1.0' encoding='windows-1252'?><a>\u0081</a>";
    assertThatThrownBy(() -> read(text.getBytes(ISO_8859_1)))
        .hasMessageContaining("byte 49 is not windows-1252");
  }

  @Test
  void refusesToGuessAnEncoding() {
    assertThatThrownBy(() -> read("<a>Zürich</a>".getBytes(ISO_8859_1)))
        .isInstanceOf(MalformedXmlException.class)
        .hasMessageContaining("byte 5 is not UTF-8");
  }

  @ParameterizedTest
  @ValueSource(strings = {"<a>x</a>\0", "<a>x</a><!-- end --><?pi?>\n", "<a><![CDATA[x]]></a>"})
  void readsWhatIsHarmless(String document) throws Exception {
    assertThat(read(document.getBytes(UTF_8)).text()).isEqualTo("x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                          | empty
          <!-- only -->                               | EOF
          <a>                                         | EOF
          <a/><b/>                                    | multiple roots
          <a/>more                                    | epilog
          <p:a/>                                      | prefix "p"
          <a>&nbsp;</a>                               | nbsp
          <!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>    | DOCTYPE
          <?xml version='1.0' encoding='runes'?><a/>  | unknown encoding runes
          """)
  void namesWhatIsMalformed(String document, String cause) {
    assertThatThrownBy(() -> read(document.getBytes(UTF_8)))
        .isInstanceOf(MalformedXmlException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
  }

  @Test
  void doesNotOpenAnExternalSubset(@TempDir Path folder) throws Exception {
    Path broken = Files.writeString(folder.resolve("a.dtd"), "<!BROKEN");
    byte[] document = ("<!DOCTYPE a SYSTEM '" + broken.toUri() + "'><a/>").getBytes(UTF_8);
    assertThatThrownBy(() -> read(document)).hasMessageEndingWith("a DOCTYPE is not allowed");
  }

  @Test
  void namesTheDepthLimit() throws Exception {
    assertThat(read(nested(4)).name()).isEqualTo("a");
    assertThatThrownBy(() -> read(nested(5)))
        .isExactlyInstanceOf(InvalidDocumentException.class)
        .hasMessage("XML depth is over the limit of 4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\uFEFF <?xml version='1.0'?>\r\n<!-- <p:x> \uD83D\uDE00 -->\r\n"})
  void fallbackPrefixesYieldToTheDocument(String prolog) throws Exception {
    String longComment = "<!--" + "-x\r\n".repeat(3000) + "-->";
    for (String filler : new String[] {"", longComment}) {
      String document = prolog + filler + "<p:a xmlns:q='own'><q:b/><p:b xmlns:p='inner'/></p:a>";
      Element root = Element.read(xml.open(document.getBytes(UTF_8), Map.of("p", "P", "q", "Q")));
      assertThat(root.namespace()).isEqualTo("P");
      assertThat(root.children()).extracting(Element::namespace).containsExactly("own", "inner");
    }
  }

  @Test
  void otherPrefixesStayUnbound() {
    assertThatThrownBy(() -> xml.open("<r:a/>".getBytes(UTF_8), Map.of("p", "P")))
        .hasMessageContaining("prefix \"r\"");
  }

  private static byte[] nested(int depth) {
    return ("<a>".repeat(depth) + "</a>".repeat(depth)).getBytes(UTF_8);
  }

  private Element read(byte[] document) throws InvalidDocumentException {
    return xml.read(document);
  }

  @Test
  void namespacesInScopeAreBounded() throws Exception {
    SafeXml xml = new SafeXml(64);
    String half = "<b" + declarations(128) + ">";
    SafeXml.finish(xml.open((half + (half + "</b>").repeat(3) + "</b>").getBytes(UTF_8)));

    byte[] over = (half + half + "<c xmlns='u'/></b></b>").getBytes(UTF_8);
    assertThatThrownBy(() -> SafeXml.finish(xml.open(over)))
        .isExactlyInstanceOf(InvalidDocumentException.class)
        .hasMessage("the namespaces in scope are over the limit of 256");
    SafeXml.finish(SafeXml.forOwn(64).open(over));
  }

  @Test
  void aNamespaceIsBounded() throws Exception {
    SafeXml xml = new SafeXml(64);
    SafeXml.finish(xml.open(("<a xmlns='" + "n".repeat(1024) + "'/>").getBytes(UTF_8)));
    byte[] over = ("<a xmlns='" + "n".repeat(1025) + "'/>").getBytes(UTF_8);
    assertThatThrownBy(() -> SafeXml.finish(xml.open(over)))
        .hasMessage("a namespace is over the limit of 1024 characters");
  }

  private static String declarations(int count) {
    return IntStream.range(0, count).mapToObj(i -> " xmlns:p" + i + "='u'").collect(joining());
  }
}
