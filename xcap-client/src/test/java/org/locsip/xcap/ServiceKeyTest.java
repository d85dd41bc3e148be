package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.identity.Users;

class ServiceKeyTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sip:fleet@example.com                             | sip:fleet@example.com
          pres:%66leet@EXAMPLE.com:5060;transport=tcp;lr    | sip:fleet@example.com
          sip:Alice@example.com;Pres-List=%52cs?subject=a;b | sip:Alice@example.com;pres-list=rcs
          sip:alice@example.com;z=1;;a                      | sip:alice@example.com;a;z=1
          sip:a;b@example.com;l=a%3bb+c/d                   | sip:a;b@example.com;l=a%3Bb+c%2Fd
          sip:alice@example.com;l=Ä%C3%84                   | sip:alice@example.com;l=%C3%A4%C3%A4
          sip:alice@example.com;l=5%                        | sip:alice@example.com;l=5%25
          sip:+1-555-0100@example.com;user=phone;l=a        | tel:+15550100;l=a
          tel:+1-555-0100;ext=1;l=a                         | tel:+15550100;ext=1;l=a
          urn:example:Fleet                                 | urn:example:Fleet
          """)
  void isOneForEverySpelling(String uri, String key) {
    assertThat(ServiceKey.of(uri, Users.ALL_LOCAL)).isEqualTo(key);
    assertThat(ServiceKey.of(key, Users.ALL_LOCAL)).isEqualTo(key);
  }
}
