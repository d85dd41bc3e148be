package org.locsip.location.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.xml.bind.annotation.XmlAnyElement;
import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.xml.XmlNode.Element;

class XmlBindingTest {

  static class Order {
    @XmlAttribute Integer priority;
    @XmlElement Integer count;
    @XmlAnyElement List<org.w3c.dom.Element> others = new ArrayList<>();
  }

  private static final XmlBinding<Order> BINDING = new XmlBinding<>(Order.class);
  private static final SafeXml XML = new SafeXml(3);

  @Test
  void bindsKnownElementsAndKeepsOthers() throws Exception {
    Order order = read("<order priority='2'><count> 7 </count><p:x a='1'>t<p:y/></p:x></order>");

    assertThat(order.priority).isEqualTo(2);
    assertThat(order.count).isEqualTo(7);
    assertThat(Element.of(order.others.get(0)))
        .isEqualTo(Element.read(XML.open("<x xmlns='urn:p' a='1'>t<y/></x>".getBytes(UTF_8))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <order><count>48.2</count></order>   | count has a value of the wrong type
          <order priority="48.2"/>             | order has a value of the wrong type
          <?xml version="1.1"?><order><\u0132/></order> | has a name that
          <order><count>1</order>              | malformed XML
          <order/><!-- --><order/>             | multiple roots
          <order><a><b><c/></b></a></order>    | XML depth is over the limit of 3
          """)
  void namesTheFaultAndNotTheValue(String document, String cause) {
    assertThatThrownBy(() -> read(document))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("48.2");
  }

  private static Order read(String document) throws InvalidDocumentException {
    return BINDING.read(XML.open(document.getBytes(UTF_8), Map.of("p", "urn:p")));
  }
}
