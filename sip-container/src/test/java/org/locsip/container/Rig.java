package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.TransportLimits;
import org.locsip.loadcontrol.OverloadControl;

/** A container on loopback whose servlet hands its requests to the test, and a UDP peer of it. */
final class Rig implements AutoCloseable {
  static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  static final Duration USUAL_T1 = Duration.ofMillis(500);

  final MeterRegistry meters = new SimpleMeterRegistry();
  final BlockingQueue<SipServletRequest> requests = new LinkedBlockingQueue<>();
  final DatagramSocket peer = new DatagramSocket(freePort(), LOOPBACK);
  final NameServer dns = new NameServer();
  final InetSocketAddress address;
  final SipContainer container;
  volatile Consumer<SipServletRequest> servlet = requests::add;
  volatile boolean busy;
  volatile boolean peersAreTrusted = true;

  Rig(Duration t1) throws IOException, ServletException {
    this(t1, LOOPBACK);
  }

  Rig(Duration t1, InetAddress bound) throws IOException, ServletException {
    address = new InetSocketAddress(LOOPBACK, freePort());
    container =
        new SipContainer(
            new ListenerConfig(
                bound,
                new ListenerConfig.Port(address.getPort(), address.getPort()),
                null,
                null,
                List.of()),
            List.of(dns.address()),
            new TransportLimits(1_000, any -> peersAreTrusted, t1),
            new OverloadControl(System.nanoTime()),
            meters);
    container.start(
        new SipServlet() {
          @Override
          protected void doRequest(SipServletRequest request) {
            servlet.accept(request);
          }
        },
        requestUri -> busy);
    peer.setSoTimeout(10_000);
    peer.setReceiveBufferSize(4 << 20);
  }

  /** For UDP as well as TCP: the peer may have the first one that TCP offers. */
  private static int freePort() throws IOException {
    for (int attempt = 1; ; attempt++) {
      try (ServerSocket tcp = new ServerSocket(0, 1, LOOPBACK)) {
        new DatagramSocket(tcp.getLocalPort(), LOOPBACK).close();
        return tcp.getLocalPort();
      } catch (BindException taken) {
        if (attempt == 10) {
          throw taken;
        }
      }
    }
  }

  String subscribe() {
    return request("SUBSCRIBE", "", "");
  }

  String request(String method, String toTag, String more) {
    return """
        %5$s sip:alice@example.com SIP/2.0\r
        Via: SIP/2.0/UDP 127.0.0.1:%1$d;branch=z9hG4bK%2$s\r
        From: <sip:bob@example.com>;tag=b\r
        To: <sip:alice@example.com>%3$s\r
        Call-ID: %2$s\r
        CSeq: 1 %5$s\r
        Contact: <sip:127.0.0.1:%1$d>\r
        Event: presence\r
        %4$sContent-Length: 0\r
        \r
        """
        .formatted(peer.getLocalPort(), UUID.randomUUID(), toTag, more, method);
  }

  OutgoingRequest notifyPeer() {
    return notify("sip:127.0.0.1:" + peer.getLocalPort(), "state".getBytes(UTF_8));
  }

  static OutgoingRequest notify(String contact, byte[] body) {
    return new OutgoingRequest(
        "NOTIFY",
        contact,
        List.of(),
        Map.of(
            "From", "<sip:alice@example.com>;tag=a",
            "To", "<sip:bob@example.com>;tag=b",
            "Call-ID", "from-a-record",
            "CSeq", "1 NOTIFY",
            "Event", "presence",
            "Subscription-State", "active;expires=60",
            "Content-Type", "text/plain"),
        body);
  }

  /** A response with all of the request's headers, and some more. */
  static String response(String request, String status, String more) {
    String head = request.substring(request.indexOf("\r\n"), request.indexOf("Content-Length"));
    return "SIP/2.0 " + status + head + more + "\r\n";
  }

  SipServletRequest served() throws InterruptedException {
    SipServletRequest request = requests.poll(10, TimeUnit.SECONDS);
    assertThat(request).isNotNull();
    return request;
  }

  static void accept(SipServletRequest request) {
    SipServletResponse response = request.createResponse(200);
    response.setExpires(60);
    try {
      response.send();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  void send(String message) throws IOException {
    byte[] bytes = message.getBytes(UTF_8);
    peer.send(new DatagramPacket(bytes, bytes.length, address));
  }

  String receive() throws IOException {
    return receive(peer);
  }

  static String receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[4_000], 4_000);
    socket.setSoTimeout(10_000);
    socket.receive(packet);
    return new String(packet.getData(), 0, packet.getLength(), UTF_8);
  }

  String exchange(String request) throws IOException {
    send(request);
    return receive();
  }

  Socket connect() throws IOException {
    Socket connection = new Socket(LOOPBACK, address.getPort());
    connection.setSoTimeout(20_000);
    return connection;
  }

  double gauge(String name, String... tags) {
    return meters.get("locsip.sip." + name).tags(tags).gauge().value();
  }

  static void await(BooleanSupplier condition) throws InterruptedException {
    for (int i = 0; !condition.getAsBoolean(); i++) {
      assertThat(i).as("tries until the condition holds").isLessThan(2_000);
      Thread.sleep(10);
    }
  }

  @Override
  public void close() {
    container.close();
    peer.close();
    dns.close();
  }
}
