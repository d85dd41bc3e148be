package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** A loopback UDP socket with which a test plays the server, message by message. */
final class ScriptedServer implements AutoCloseable {
  static final String ALICE = "sip:alice@example.com";
  static final String PIDF = "Content-Type: application/pidf+xml";
  static final String ACTIVE = "Subscription-State: active;expires=600";

  record Message(String text, SocketAddress source) {
    String line() {
      return text.lines().findFirst().orElseThrow();
    }

    /** Every value, joined by commas; empty if there is none. */
    String header(String name) {
      return text.lines()
          .takeWhile(line -> !line.isEmpty())
          .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
          .map(line -> line.substring(name.length() + 1).strip())
          .collect(Collectors.joining(","));
    }

    String body() {
      return text.substring(text.indexOf("\r\n\r\n") + 4);
    }
  }

  private final DatagramSocket socket;
  private final BlockingQueue<Message> requests = new LinkedBlockingQueue<>();
  private final BlockingQueue<Message> responses = new LinkedBlockingQueue<>();

  ScriptedServer() {
    try {
      socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    new Thread(this::receive).start();
  }

  static Fix fix(double latitude) {
    Instant time = Instant.parse("2020-01-01T00:00:00Z");
    return Fix.of(time, new Shape.Point(new Position(latitude, 0)));
  }

  static String pidf(double latitude) {
    return new String(
        PidfWriter.write(ALICE, fix(latitude), LocationType.GEODETIC, Instant.EPOCH), UTF_8);
  }

  String uri() {
    return "sip:127.0.0.1:" + socket.getLocalPort();
  }

  /** The next request that is not a retransmission. */
  Message next() throws InterruptedException {
    return take(requests);
  }

  boolean hasNoRequest() {
    return requests.isEmpty();
  }

  void answer(Message request, int status, String... headers) throws IOException {
    List<String> lines = new ArrayList<>(List.of("SIP/2.0 " + status + " Scripted"));
    List.of("Via", "From", "Call-ID", "CSeq")
        .forEach(name -> lines.add(name + ": " + request.header(name)));
    lines.add("To: " + withTag(request.header("To")));
    send(request.source(), message(lines, "", headers));
  }

  /** Sends a NOTIFY in this SUBSCRIBE's dialog, and returns the status of its answer. */
  int notify(Message subscribe, long sequence, String body, String... headers)
      throws IOException, InterruptedException {
    return Integer.parseInt(answerTo(subscribe, sequence, body, headers).line().substring(8, 11));
  }

  /** Like {@link #notify}, but returns the whole answer. */
  Message answerTo(Message subscribe, long sequence, String body, String... headers)
      throws IOException, InterruptedException {
    send(subscribe.source(), notification("UDP", subscribe, sequence, body, headers));
    return take(responses);
  }

  int notifyOverTcp(Message subscribe, long sequence, String body, String... headers)
      throws IOException {
    try (Socket stream = new Socket()) {
      stream.connect(subscribe.source());
      stream.setSoTimeout(30_000);
      stream.getOutputStream().write(notification("TCP", subscribe, sequence, body, headers));
      return Integer.parseInt(
          new String(stream.getInputStream().readNBytes(11), UTF_8).substring(8));
    }
  }

  @Override
  public void close() {
    socket.close();
  }

  private byte[] notification(
      String transport, Message subscribe, long sequence, String body, String... headers) {
    List<String> lines =
        List.of(
            "NOTIFY sip:127.0.0.1:"
                + ((InetSocketAddress) subscribe.source()).getPort()
                + " SIP/2.0",
            "Via: SIP/2.0/%s %s;branch=z9hG4bK%s"
                .formatted(transport, uri().substring(4), UUID.randomUUID()),
            "From: " + withTag(subscribe.header("To")),
            "To: " + subscribe.header("From"),
            "Call-ID: " + subscribe.header("Call-ID"),
            "CSeq: " + sequence + " NOTIFY",
            "Max-Forwards: 70",
            "Event: presence");
    return message(lines, body, headers);
  }

  private byte[] message(List<String> start, String body, String... headers) {
    List<String> lines = new ArrayList<>(start);
    lines.addAll(List.of(headers));
    if (lines.stream().noneMatch(line -> line.startsWith("Contact:"))) {
      lines.add("Contact: <" + uri() + ">");
    }
    if (lines.stream().noneMatch(line -> line.startsWith("Content-Length:"))) {
      lines.add("Content-Length: " + body.getBytes(UTF_8).length);
    }
    return (String.join("\r\n", lines) + "\r\n\r\n" + body).getBytes(UTF_8);
  }

  private static String withTag(String address) {
    return address.contains(";tag=") ? address : address + ";tag=server";
  }

  private void send(SocketAddress to, byte[] bytes) throws IOException {
    socket.send(new DatagramPacket(bytes, bytes.length, to));
  }

  private void receive() {
    Set<String> seen = new HashSet<>();
    DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
    try {
      while (true) {
        socket.receive(packet);
        Message message =
            new Message(
                new String(packet.getData(), 0, packet.getLength(), UTF_8),
                packet.getSocketAddress());
        if (message.line().startsWith("SIP/")) {
          responses.add(message);
          continue;
        }
        if (message.header("Expires").equals("0")
            && !message.header("Suppress-If-Match").isEmpty()) {
          // So that closing a client does not wait.
          answer(message, 204);
        }
        if (seen.add(message.header("Via"))) {
          requests.add(message);
        }
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  static <T> T take(BlockingQueue<T> queue) throws InterruptedException {
    T next = queue.poll(30, TimeUnit.SECONDS);
    if (next == null) {
      throw new AssertionError("nothing has come");
    }
    return next;
  }
}
