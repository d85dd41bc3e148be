package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The far end of an xcap-diff subscription, which a test drives message by message. */
final class FakeNotifier implements AutoCloseable {
  private final ServerSocket listener;
  private Socket socket;
  private String subscribe;

  FakeNotifier() throws IOException {
    this(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
  }

  FakeNotifier(ServerSocket listener) {
    this.listener = listener;
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Takes the next connection, and returns its SUBSCRIBE. */
  String accept() throws IOException {
    socket = listener.accept();
    socket.setSoTimeout(30_000);
    return receive();
  }

  String receive() throws IOException {
    InputStream in = socket.getInputStream();
    String message = "";
    while (!message.endsWith("\r\n\r\n")) {
      int octet = in.read();
      assertThat(octet).as("the connection is open").isNotNegative();
      message += (char) octet;
    }
    message +=
        new String(in.readNBytes(Integer.parseInt(header(message, "Content-Length"))), UTF_8);
    subscribe = message.startsWith("SUBSCRIBE") ? message : subscribe;
    return message;
  }

  void answer(String status, String... headers) throws IOException {
    send(
        "SIP/2.0 %s\r\nCall-ID: %s\r\nCSeq: %s\r\nTo: <sip:xdms>;tag=far\r\n%sContent-Length: 0\r\n\r\n"
            .formatted(
                status,
                header(subscribe, "Call-ID"),
                header(subscribe, "CSeq"),
                Stream.of(headers).map(line -> line + "\r\n").collect(Collectors.joining())));
  }

  /** With compact and folded headers, after a keep-alive. */
  void notify(String state, String body) throws IOException {
    send(
        "\r\nNOTIFY sip:a SIP/2.0\r\nv: SIP/2.0/TCP far\r\ni: %s\r\nf: <sip:xdms>;tag=far\r\nSubscription-State:\r\n %s\r\nl: %d\r\n\r\n%s"
            .formatted(header(subscribe, "Call-ID"), state, body.length(), body));
    assertThat(receive()).startsWith("SIP/2.0 200 OK\r\nVia: SIP/2.0/TCP far\r\n");
  }

  void send(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }

  void hangUp() throws IOException {
    socket.close();
  }

  static String header(String message, String name) {
    return message.replaceFirst("(?s).*?\r\n" + name + ": (.*?)\r\n.*", "$1");
  }

  static String diff(String... documents) {
    return "<xcap-diff xmlns='urn:ietf:params:xml:ns:xcap-diff'>"
        + String.join("", documents)
        + "</xcap-diff>";
  }

  /** Says that the document now has this content, as {@link FakeXdms} tags it. */
  static String now(XcapUri document, String content) {
    return "<document sel='%s' new-etag='%x'/>".formatted(document.relative(), content.hashCode());
  }

  @Override
  public void close() throws IOException {
    listener.close();
    if (socket != null) {
      socket.close();
    }
  }
}
