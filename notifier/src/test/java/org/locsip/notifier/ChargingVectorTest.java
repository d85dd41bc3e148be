package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.notifier.model.ChargingVector;

class ChargingVectorTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          icid-value=1234bc9876e;icid-generated-at=192.0.2.4;orig-ioi=home1.net | 1234bc9876e | home1.net
          ICID-Value = "AyretyU0dm+6O2Ir=023551024" ; term-ioi=b.net | AyretyU0dm+6O2Ir=023551024 |
          icid-value="a;orig-ioi=\\"b" | a;orig-ioi="b |
          related-icid=x;icid-value=[2001:db8::1] | [2001:db8::1] |
          x.icid-value=a;icid-value="" | |
          icid-value="open | |
          nonsense | |
          """)
  void isRead(String header, String icid, String origIoi) {
    assertThat(ChargingVector.parse(header)).isEqualTo(new ChargingVector(icid, origIoi));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          icid-value=1 | icid-value=1;term-ioi=us | icid-value=1;orig-ioi=us
          icid-value=1;orig-ioi=a | icid-value=1;orig-ioi=a;term-ioi=us | icid-value=1;orig-ioi=us
          icid-value=1 ; Term-IOI = b; | icid-value=1;term-ioi=us | icid-value=1;orig-ioi=us
          icid-value="a;term-ioi=b" | icid-value="a;term-ioi=b";term-ioi=us | icid-value="a;term-ioi=b";orig-ioi=us
          """)
  void namesOurNetworkOnceInAResponseAndInARequest(String header, String response, String request) {
    assertThat(ChargingVector.answering(header, "us")).isEqualTo(response);
    assertThat(ChargingVector.requesting(header, "us")).isEqualTo(request);
  }
}
