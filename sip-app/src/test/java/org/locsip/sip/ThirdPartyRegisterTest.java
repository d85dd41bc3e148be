package org.locsip.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.container.transport.MessageHead;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.sip.message.SipHeaders;

class ThirdPartyRegisterTest {
  private static final String ALICE = "To: <sip:alice@example.com>~";
  private static final String SIP = "Content-Type: message/sip~";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sip:alice@example.com | To: <sip:alice@example.com>~P-Associated-URI: <tel:+1-555>                        | [tel:+1555]
          sip:alice@example.com | t: <sip:001@imsi.example>~p-associated-uri: <sip:alice@example.com>,~ <tel:+1555> | [tel:+1555]
          sip:alice@example.com | To: <sip:alice@example.com>~P-Associated-URI: "A, B" <sip:+1555@example.com;user=phone>;x=1~P-Associated-URI: <tel:+2> | [tel:+1555, tel:+2]
          sip:alice@example.com | To: <sip:alice@example.com>~P-Associated-URI: <sip:+1555@far.example;user=phone>, <x:y> | []
          sip:alice@example.com | To: <sip:alice@example.com>~P-Associated-URI:                                    | []
          tel:+1555             | P-Associated-URI: <sip:alice@example.com>, <tel:+2>, <tel:+1555>                 | [sip:alice@example.com]
          sip:alice@example.com | To: <sip:carol@example.com>~P-Associated-URI: <sip:carol@example.com>, <tel:+1555> | null
          sip:alice@example.com | To: <sip:alice@example.com>                                                      | null
          """)
  void the200ListsTheUsersUrisOfTheOtherKind(String user, String fields, String expected) {
    ThirdPartyRegister read = read("To: <" + user + ">~" + SIP, "SIP/2.0 200 OK~" + fields + "~~");
    assertThat(String.valueOf(read.associated())).isEqualTo(expected);
  }

  @Test
  void inAMultipartOnlyThe200Counts() {
    String claim = ALICE + "P-Associated-URI: <tel:+666>~~";
    String others =
        "--b~Content-Type: application/3gpp-ims+xml~~<ims-3gpp/>~"
            + ("--b~"
                + SIP
                + "~REGISTER sip:example.com SIP/2.0~"
                + claim
                + "SIP/2.0 200 OK~"
                + claim)
            + ("~--b~" + SIP + "~SIP/2.0 401 Unauthorized~" + claim)
            + ("~--b~Content-Type: text/plain~~SIP/2.0 200 OK~" + claim);
    String ok = "~--b~" + SIP + "~SIP/2.0 200 OK~" + ALICE + "P-Associated-URI: <tel:+1555>~";
    String head = ALICE + "Content-Type: multipart/mixed;boundary=b~";

    assertThat(read(head, others + ok + "~--b--~").associated())
        .containsExactly(new UserId("tel:+1555"));
    assertThat(read(head, others + "~--b--~").associated()).isNull();
    assertThat(read(head, "no part").associated()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "Expires: 600000, 600000",
    "Expires: 600~Contact: <sip:scscf.example.com>;expires=0, 0",
    "Expires: 9999999999, 4294967295",
    "Contact: <sip:scscf.example.com>;expires=soon, 3600",
    "Contact: <sip:scscf.example.com>, 3600"
  })
  void theLifetimeIsTheContactsOrTheHeaders(String fields, long seconds) {
    assertThat(read(ALICE + fields + "~", "").lifetime()).isEqualTo(Duration.ofSeconds(seconds));
  }

  private static ThirdPartyRegister read(String fields, String body) {
    MessageHead head = MessageHead.read("REGISTER sip:ls SIP/2.0\n" + fields.replace("~", "\n"));
    return ThirdPartyRegister.read(
        new SipHeaders(head::lines),
        body.replace("~", "\r\n").getBytes(UTF_8),
        10_000,
        new Users(Set.of("example.com")));
  }
}
