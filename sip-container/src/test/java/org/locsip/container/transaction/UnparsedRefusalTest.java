package org.locsip.container.transaction;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.container.transport.CertifiedNames;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.SipTransport;
import org.locsip.container.transport.TransportLimits;

/** A refusal without parsing must be the one that the parser would have led to. */
class UnparsedRefusalTest {
  private static final String PUBLISH =
      """
      PUBLISH sip:alice@example.com SIP/2.0
      Via: SIP/2.0/UDP core.example.com:5070;branch=z9hG4bK1;rport, SIP/2.0/UDP a;branch=z9hG4bK2
      Via: SIP/2.0/TCP b;branch=z9hG4bK3
      From: <sip:alice@example.com>;tag=1
      To: "Alice;tag=2" <sip:alice@example.com>
      Call-ID: call
      CSeq: 7 PUBLISH
      Event: presence
      SIP-If-Match: old
      Content-Length: 3

      fix"""
          .replace("\n", "\r\n");

  private final Server server = new Server();

  @Test
  void theResponseEchoesTheRequestAndIsRepeatedForARetransmission() {
    assertThat(server.refusesUnparsed(PUBLISH)).isTrue();
    assertThat(server.sent.get(0))
        .startsWith("SIP/2.0 503 Service Unavailable\r\n")
        .contains("z9hG4bK1;rport=4000;received=127.0.0.1, SIP/2.0/UDP a;branch=z9hG4bK2\r\n")
        .contains("\r\nVia: SIP/2.0/TCP b;branch=z9hG4bK3\r\n", "\r\nCSeq: 7 PUBLISH\r\n")
        .containsPattern("<sip:alice@example.com>;tag=\\w{20}\r\nRetry-After: [1-5]\r\n");

    assertThat(server.refusesUnparsed(PUBLISH)).isFalse();
    server.parses(PUBLISH, false);
    assertThat(server.served).isEmpty();
    assertThat(server.sent).hasSize(2).containsOnly(server.sent.get(0));
  }

  @Test
  void aListenerSeesEachRefusalThatTheApplicationDoesNot() {
    List<String> seen = new ArrayList<>();
    server.transactions.reportTo(
        new AnswerListener() {
          @Override
          public boolean isListening() {
            return true;
          }

          @Override
          public void answered(MessageHead request, Flow flow, MessageHead response, long nanos) {
            seen.add(request.first("Call-ID") + " " + response.status());
            throw new IllegalStateException("which keeps no answer from leaving");
          }
        });
    server.refusesUnparsed(PUBLISH);
    server.parses(PUBLISH.replace("bK1", "bK8"), true);
    server.parses(PUBLISH.replace("CSeq: 7 PUBLISH\r\n", ""), false);
    assertThat(seen).containsExactly("call 503", "call 503", "call 400");
    assertThat(server.sent).hasSize(3);
  }

  @Test
  void aRetransmissionOfWhatIsBeingServedOrWasServedIsNotRefused() {
    server.parses(PUBLISH, false);
    assertThat(server.refusesUnparsed(PUBLISH)).isFalse();
    server
        .served
        .get(0)
        .respond(
            EncodedResponse.of(
                new MessageHead(EncodedResponse.statusLine(200), List.of()), new byte[0]));
    assertThat(server.refusesUnparsed(PUBLISH)).isFalse();
    assertThat(server.sent).singleElement().asString().startsWith("SIP/2.0 200");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Event: presence | pRIORITY: emergency
          Event: presence | Priority : emergency
          com>~Call       | com>;TAG=3~Call
          com>~Call       | com>~ ;tag=3~Call
          Event: presence | l: 0
          3~~fix          | 0~~
          3~~fix          | 0~~fix
          3~~fix          | 4~~fix
          3~~fix          | x~~fix
          ~~fix           | ~
          Call-ID: call~  | ''
          z9hG4bK1        | 1
          PUBLISH sip     | OPTIONS sip
          """)
  void anExemptOrMalformedRequestIsLeftToTheParser(String usual, String other) {
    String request = PUBLISH.replace(usual.replace("~", "\r\n"), other.replace("~", "\r\n"));
    assertThat(server.refusesUnparsed(request)).isFalse();
    assertThat(server.sent).isEmpty();
  }

  @Test
  void aBodyAboveTheLimitAndAnyRequestDuringAStopAreLeftToTheParser() {
    String large = PUBLISH.replace("3\r\n\r\nfix", "2001\r\n\r\n" + "x".repeat(2_001));
    assertThat(server.refusesUnparsed(large)).isFalse();
    server.transactions.stopServing();
    assertThat(server.refusesUnparsed(PUBLISH)).isFalse();
  }

  @Property(tries = 2_000, seed = "503")
  void itAgreesWithTheParser(@ForAll("mangled") String request) {
    Server skimming = new Server();
    boolean refused = skimming.refusesUnparsed(request);
    Statistics.collect(refused);
    Statistics.coverage(
        cases -> {
          cases.check(true).percentage(share -> share > 10);
          cases.check(false).percentage(share -> share > 10);
        });
    if (refused) {
      Server parsing = new Server();
      parsing.parses(request, true);
      assertThat(parsing.served).isEmpty();
      assertThat(meaning(skimming.sent)).isEqualTo(meaning(parsing.sent));
    } else {
      assertThat(skimming.sent).isEmpty();
    }
  }

  @Provide
  Arbitrary<String> mangled() {
    Arbitrary<String> pieces =
        Arbitraries.of(
            "",
            " ",
            "\t",
            "\r",
            "\n",
            "\r\n",
            "\r\n ",
            "\0",
            "é",
            ":",
            ";",
            ",",
            "\"",
            "<",
            ">",
            "x",
            ";tag=9",
            "\r\nPriority: emergency",
            "\r\nPriority: Emergency ;x",
            "\r\nPriority: urgent",
            "\r\nt: <sip:b>;tag=9",
            "\r\nVIA: v",
            "\r\nTo: <sip:b>;tag=9",
            "\r\nv: v",
            "\r\nFrom: f",
            "\r\nno colon");

    return Combinators.combine(
            Arbitraries.integers()
                .between(0, PUBLISH.length() - 3)
                .withDistribution(RandomDistribution.uniform()),
            Arbitraries.of(true, false),
            Arbitraries.integers().between(0, 3),
            pieces)
        .as(
            (place, atLineEnd, cut, piece) -> {
              int at = atLineEnd ? Math.max(place, PUBLISH.indexOf('\r', place)) : place;
              return PUBLISH.substring(0, at)
                  + piece
                  + PUBLISH.substring(atLineEnd ? at : at + cut);
            });
  }

  /** The status line and the fields of the one response, less what is drawn at random. */
  private static List<String> meaning(List<String> responses) {
    assertThat(responses).hasSize(1);
    MessageHead head =
        MessageHead.read(responses.get(0).replaceAll("tag=\\w{20}|(?<=After: )\\d", ""));
    List<String> lines = new ArrayList<>(List.of(head.startLine()));
    head.fields().stream()
        .map(field -> new MessageHead.Field(field.name().toLowerCase(Locale.ROOT), field.value()))
        .sorted(Comparator.comparing(MessageHead.Field::name))
        .forEach(field -> lines.add(field.toString()));
    return lines;
  }

  /** The transactions, with the peer on one side and the application on the other. */
  private static final class Server extends Flow implements ServerTransactions.User {
    final List<String> sent = new ArrayList<>();
    final List<ServerTransaction> served = new ArrayList<>();
    final ServerTransactions transactions =
        new ServerTransactions(
            new TransportLimits(2_000, peer -> true),
            new TransactionMetrics(new SimpleMeterRegistry()),
            requestUri -> false,
            this);

    Server() {
      super(
          null,
          SipTransport.UDP,
          new InetSocketAddress(InetAddress.getLoopbackAddress(), 4_000),
          CertifiedNames.NONE);
    }

    boolean refusesUnparsed(String request) {
      return transactions.refuseUnparsed(request.getBytes(UTF_8), this, System.nanoTime());
    }

    void parses(String request, boolean late) {
      byte[] body = request.substring(request.indexOf("\r\n\r\n") + 4).getBytes(UTF_8);
      transactions.receive(
          new InboundMessage(MessageHead.read(request), body, this, System.nanoTime()), late);
    }

    @Override
    public boolean write(byte[] message) {
      return sent.add(new String(message, UTF_8));
    }

    @Override
    public void serve(ServerTransaction transaction) {
      served.add(transaction);
    }
  }
}
