package org.locsip.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.IntPredicate;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.container.RequestContext;
import org.locsip.container.SipContainer;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.TransportLimits;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Relayed;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipRefusal;

/** Two nodes. Every request comes to the first, and the second serves one shard. */
class ShardRouterTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final String ALICE = "sip:alice@example.com";

  private volatile int shardOfSecond = Shards.of(new UserId(ALICE));
  private volatile boolean reachable = true;
  private volatile boolean moving;
  private volatile boolean overloaded;
  private Node first;
  private Node second;

  @BeforeEach
  void start() throws Exception {
    first = new Node("first", shard -> shard != shardOfSecond);
    second = new Node("second", shard -> shard == shardOfSecond && !moving);
  }

  @AfterEach
  void stop() {
    first.container.close();
    second.container.close();
  }

  @Test
  void aUsersRequestsAndTheDialogsThatTheyBeginGoToThatUsersNode() throws IOException {
    assertThat(ask("PUBLISH", "pres:alice@EXAMPLE.com", "", "")).contains("Server: second");
    assertThat(ask("PUBLISH", "sip:bob@example.com", "", "")).contains("Server: first");
    assertThat(ask("OPTIONS", ALICE, "", "")).contains("Server: first");

    String accepted = ask("SUBSCRIBE", ALICE, "", "");
    assertThat(accepted).contains("Server: second");
    assertThat(ask("SUBSCRIBE", "sip:127.0.0.1", tag(accepted), "")).contains("Server: second");
  }

  @Test
  void aListInTheBodyOrAUriOfNoUserGoesByItsCallId() throws IOException {
    shardOfSecond = Shards.of(new UserId("call"));
    String list = ask("SUBSCRIBE", ALICE, "", "Require: recipient-list-subscribe\r\n");
    assertThat(list).contains("Server: second");
    assertThat(ask("SUBSCRIBE", ALICE, tag(list), "")).contains("Server: second");
    assertThat(ask("SUBSCRIBE", "urn:service:xcap", "", "")).contains("Server: second");
    assertThat(ask("SUBSCRIBE", ALICE, "", "")).contains("Server: first");
  }

  @Test
  void aShardThatNobodyServesGives500() throws IOException {
    moving = true;
    assertThat(ask("PUBLISH", ALICE, "", "")).startsWith("SIP/2.0 500").contains("Retry-After");
    moving = false;
    reachable = false;
    assertThat(ask("PUBLISH", ALICE, "", "")).startsWith("SIP/2.0 500").contains("Retry-After");
  }

  @Test
  void anotherNodes503DoesNotTakeThisOneOutOfService() throws IOException {
    overloaded = true;
    assertThat(ask("PUBLISH", ALICE, "", ""))
        .startsWith("SIP/2.0 500")
        .contains("Retry-After: 5", "overloaded");
    assertThat(ask("PUBLISH", "sip:bob@example.com", "", "")).startsWith("SIP/2.0 503");
  }

  private static String tag(String response) {
    return response.replaceAll("(?s).*\r\nTo: <[^>]*>(;tag=[^\r]*).*", "$1");
  }

  private String ask(String method, String uri, String toTag, String more) throws IOException {
    byte[] request =
        """
        %1$s %2$s SIP/2.0\r
        Via: SIP/2.0/UDP 127.0.0.1;rport;branch=z9hG4bK%3$s\r
        From: <sip:bob@example.com>;tag=b\r
        To: <sip:someone@example.com>%4$s\r
        Call-ID: call\r
        CSeq: 1 %1$s\r
        Contact: <sip:127.0.0.1>\r
        Event: presence\r
        %5$s\r
        """
            .formatted(method, uri, UUID.randomUUID(), toTag, more)
            .getBytes(UTF_8);
    try (DatagramSocket peer = new DatagramSocket(0, LOOPBACK)) {
      peer.setSoTimeout(10_000);
      peer.send(new DatagramPacket(request, request.length, LOOPBACK, first.port));
      DatagramPacket response = new DatagramPacket(new byte[2_000], 2_000);
      peer.receive(response);
      return new String(response.getData(), 0, response.getLength(), UTF_8);
    }
  }

  private final class Node extends SipServlet implements Cluster {
    final int port;
    final SipContainer container;
    private final ShardRouter placement = new ShardRouter(this, () -> true, Users.ALL_LOCAL);
    private final String name;
    private final IntPredicate shards;

    Node(String name, IntPredicate shards) throws Exception {
      this.name = name;
      this.shards = shards;
      try (ServerSocket free = new ServerSocket(0, 1, LOOPBACK)) {
        port = free.getLocalPort();
      }
      container =
          new SipContainer(
              new ListenerConfig(
                  LOOPBACK, new ListenerConfig.Port(port, port), null, null, List.of()),
              List.of(),
              new TransportLimits(1_000, any -> true),
              new OverloadControl(System.nanoTime()),
              new SimpleMeterRegistry());
      container.start(this, requestUri -> false);
    }

    @Override
    protected void doRequest(SipServletRequest request) {
      Responder responder = new Responder(request, "example.com");
      try {
        if (placement.passesOn(request, RequestContext.of(request), false, "", responder)) {
          return;
        }
        if (overloaded) {
          responder.accept(Outcome.Refused.OVERLOADED);
        } else {
          responder.ok(Map.of("Server", name));
        }
      } catch (SipRefusal refusal) {
        responder.refuse(refusal);
      }
    }

    @Override
    public boolean serves(int shard) {
      return shards.test(shard);
    }

    @Override
    public CompletionStage<Message> ask(int shard, Message request) {
      return reachable
          ? second.container.serve(((Relayed) request).bytes()).thenApply(Relayed::new)
          : CompletableFuture.failedFuture(new IOException("gone"));
    }

    @Override
    public CompletionStage<Void> tellAll(Message news) {
      throw new UnsupportedOperationException();
    }
  }
}
