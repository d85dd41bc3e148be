package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import javax.servlet.sip.SipServletRequest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two nodes, of which the one that a request comes to passes it to the other. */
class RelayTest {
  private final AtomicInteger passed = new AtomicInteger();
  private Rig front;
  private Rig back;

  @BeforeEach
  void start() throws Exception {
    front = new Rig(Rig.USUAL_T1);
    back = new Rig(Rig.USUAL_T1);
    front.servlet =
        request -> {
          RequestContext context = RequestContext.of(request);
          back.container.serve(context.passOn()).thenAccept(context::passBack);
          passed.incrementAndGet();
        };
  }

  @AfterEach
  void stop() {
    front.close();
    back.close();
  }

  @Test
  void theOtherNodeSeesTheArrivalAndTheResponseLeavesByTheFirstConnection() throws Exception {
    String routes = "Route: <sip:127.0.0.1:%d;lr;orig>, <sip:core;lr>\r\nSubject: Zürich\r\n";
    String text =
        front
            .request("SUBSCRIBE", "", routes.formatted(front.address.getPort()))
            .replace("Content-Length: 0", "Content-Length: 4");
    try (Socket connection = front.connect()) {
      connection.getOutputStream().write((text + "\r\n\r\n").getBytes(UTF_8));
      SipServletRequest request = back.served();
      RequestContext context = RequestContext.of(request);
      assertThat(context.isRelayed()).isTrue();
      assertThat(context.source()).isEqualTo(Rig.LOOPBACK);
      assertThat(request.getRemotePort()).isEqualTo(connection.getLocalPort());
      assertThat(request.getHeader("Subject")).isEqualTo("Zürich");
      assertThat(request.getRawContent()).asString().isEqualTo("\r\n\r\n");
      assertThat(context.ownRouteParameter("orig")).contains("");
      assertThat(context.onwardRoutes()).containsExactly("<sip:core;lr>");

      context.useTag("chosen");
      Rig.accept(request);
      byte[] response = new byte[2_000];
      assertThat(new String(response, 0, connection.getInputStream().read(response), UTF_8))
          .startsWith("SIP/2.0 200 OK\r\nVia: ")
          .contains(";tag=chosen\r\n", back.address.getPort() + ";transport=tcp>");
    }
  }

  @Test
  void aRetransmissionIsServedOnceWhicheverNodeItComesTo() throws Exception {
    String request = front.subscribe();
    front.send(request);
    SipServletRequest served = back.served();
    front.send(request);
    assertThat(front.exchange(front.request("BYE", "", ""))).startsWith("SIP/2.0 481");
    CompletableFuture<byte[]> byAThirdNode =
        back.container.serve(ForwardedRequest.pack(RequestContext.of(served).transaction, 0));
    Rig.accept(served);
    String answer = front.receive();

    assertThat(byAThirdNode).isCompleted();
    assertThat(front.exchange(request)).isEqualTo(answer);
    back.send(request);
    assertThat(front.receive()).isEqualTo(answer);
    assertThat(back.requests).isEmpty();
    Rig.await(() -> passed.get() == 1);
  }

  @Test
  void aRequestThatComesBackToItsFirstNodeIsServedThere() throws Exception {
    front.servlet =
        request -> {
          RequestContext context = RequestContext.of(request);
          if (context.isRelayed()) {
            Rig.accept(request);
          } else {
            front.container.serve(context.passOn()).thenAccept(context::passBack);
          }
        };
    assertThat(front.exchange(front.subscribe())).startsWith("SIP/2.0 200");
  }

  @ParameterizedTest
  @CsvSource({"Service Unavailable, 500", "Too Many Watchers, 503 Too Many Watchers"})
  void onlyA503ThatIsAboutTheOtherNodeBecomes500(String phrase, String relayed) throws Exception {
    front.send(front.subscribe());
    back.served().createResponse(503, phrase).send();
    assertThat(front.receive()).startsWith("SIP/2.0 " + relayed);
  }

  @Test
  void aForwardedRequestInAnotherFormatFails() {
    assertThat(back.container.serve(new byte[] {2})).isCompletedExceptionally();
  }
}
