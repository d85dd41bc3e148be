package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.sigcomp.CompressionException;
import org.locsip.sigcomp.Decompressed;
import org.locsip.sigcomp.SigCompEndpoint;
import org.locsip.sigcomp.SigCompStream;

/** A loopback port with which a test plays the server, message by message. */
final class ScriptedServer implements AutoCloseable {
  static final String ALICE = "sip:alice@example.com";
  static final String PIDF = "Content-Type: application/pidf+xml";
  static final String ACTIVE = "Subscription-State: active;expires=600";

  private static final String CLIENT = "client";

  record Message(String text, SocketAddress source, int wireBytes) {
    boolean isCompressed() {
      return wireBytes != text.getBytes(UTF_8).length;
    }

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

  /** The compressed messages that it could not read. */
  final AtomicInteger dropped = new AtomicInteger();

  volatile boolean answersKeepAlives = true;

  /** What STUN reports. */
  volatile int mappedPort = 5060;

  private final DatagramSocket socket;
  private final ServerSocket listener;
  private final Map<SocketAddress, Connection> connections = new ConcurrentHashMap<>();
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final Semaphore keepAlives = new Semaphore(0);
  private final BlockingQueue<Message> requests = new LinkedBlockingQueue<>();
  private final BlockingQueue<Message> responses = new LinkedBlockingQueue<>();
  private final List<Transmission> notifies = new ArrayList<>();
  private volatile SigCompEndpoint sigComp;

  /** Its records are null unless it is compressed. */
  private record Connection(Socket socket, SigCompStream records) {}

  ScriptedServer() {
    try {
      socket = new DatagramSocket(freePort(), InetAddress.getLoopbackAddress());
      listener = new ServerSocket();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    new Thread(this::receive).start();
  }

  /** For TCP as well as UDP. */
  private static int freePort() throws IOException {
    while (true) {
      try (ServerSocket tcp = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
          DatagramSocket udp = new DatagramSocket(tcp.getLocalSocketAddress())) {
        return udp.getLocalPort();
      } catch (BindException taken) {
        // The next one will be free.
      }
    }
  }

  /** Takes connections too: TLS, or without a context TCP. */
  void listen(SSLContext tls) throws IOException {
    listener.bind(socket.getLocalSocketAddress());
    Runnable accept =
        () -> {
          try {
            while (true) {
              Socket plain = listener.accept();
              Socket stream =
                  tls == null ? plain : tls.getSocketFactory().createSocket(plain, null, true);
              new Thread(() -> read(stream)).start();
            }
          } catch (IOException closed) {
            // The test is over.
          }
        };
    new Thread(accept).start();
  }

  /** From now on, and without any state from before. */
  void speakSigComp() {
    sigComp = new SigCompEndpoint();
  }

  void awaitKeepAlives(int count) throws InterruptedException {
    if (!keepAlives.tryAcquire(count, 30, TimeUnit.SECONDS)) {
      throw new AssertionError("no keep-alive has come");
    }
  }

  int port() {
    return socket.getLocalPort();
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
    byte[] notify = notification("UDP", subscribe, sequence, body, headers);
    notifies.add(() -> send(subscribe.source(), notify));
    return repeatNotify(notifies.size() - 1);
  }

  /** Sends the same bytes again, and returns the answer. The first NOTIFY has the index 0. */
  Message repeatNotify(int index) throws IOException, InterruptedException {
    notifies.get(index).send();
    return take(responses);
  }

  /** Returns 0 if the client closes the connection without an answer. */
  int notifyOverTcp(Message subscribe, long sequence, String body, String... headers)
      throws IOException {
    try (Socket stream = new Socket()) {
      stream.connect(subscribe.source());
      stream.setSoTimeout(30_000);
      stream.getOutputStream().write(notification("TCP", subscribe, sequence, body, headers));
      if (Arrays.toString(headers).contains("Content-Length")) {
        stream.shutdownOutput();
      }
      String start = new String(stream.getInputStream().readNBytes(11), UTF_8);
      return start.isEmpty() ? 0 : Integer.parseInt(start.substring(8));
    }
  }

  @Override
  public void close() {
    socket.close();
    closeQuietly(listener);
    hangUp();
  }

  void hangUp() {
    connections.values().forEach(connection -> closeQuietly(connection.socket()));
  }

  private static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte[] notification(
      String transport, Message subscribe, long sequence, String body, String... headers) {
    List<String> lines =
        List.of(
            "NOTIFY sip:127.0.0.1:"
                + ((InetSocketAddress) subscribe.source()).getPort()
                + " SIP/2.0",
            "Via: SIP/2.0/%s %s;branch=z9hG4bK%s%s"
                .formatted(
                    transport,
                    uri().substring(4),
                    UUID.randomUUID(),
                    sigComp == null ? "" : ";comp=sigcomp"),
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

  private synchronized void send(SocketAddress to, byte[] bytes) throws IOException {
    Connection connection = connections.get(to);
    try {
      if (connection == null) {
        sendDatagram(to, sigComp == null ? bytes : sigComp.compress(CLIENT, bytes));
      } else {
        SigCompStream records = connection.records();
        connection
            .socket()
            .getOutputStream()
            .write(records == null ? bytes : records.compress(CLIENT, bytes));
      }
    } catch (CompressionException e) {
      throw new IOException(e);
    }
  }

  private void sendDatagram(SocketAddress to, byte[] bytes) throws IOException {
    socket.send(new DatagramPacket(bytes, bytes.length, to));
  }

  private void receive() {
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
        socket.receive(packet);
        byte[] bytes = Arrays.copyOf(packet.getData(), packet.getLength());
        SocketAddress source = packet.getSocketAddress();
        if (bytes[0] == 0) {
          keptAlive(() -> sendDatagram(source, bindingResponse(bytes)));
        } else if (!SigCompEndpoint.isSigComp(bytes[0])) {
          take(new Message(new String(bytes, UTF_8), source, bytes.length));
        } else if (sigComp == null) {
          dropped.incrementAndGet();
        } else {
          take(sigComp.decompress(bytes), source, bytes.length);
        }
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  /** RFC 5389 6 and 15.2. */
  private byte[] bindingResponse(byte[] request) {
    ByteBuffer response = ByteBuffer.allocate(32).putInt(0x0101_000C).put(request, 4, 16);
    response.putInt(0x0020_0008).putShort((short) 1).putShort((short) (mappedPort ^ 0x2112));
    return response.putInt(0x7F000001 ^ 0x2112A442).array();
  }

  private interface Transmission {
    void send() throws IOException;
  }

  private void keptAlive(Transmission reply) throws IOException {
    if (answersKeepAlives) {
      reply.send();
      keepAlives.release();
    }
  }

  private void read(Socket stream) {
    SocketAddress source = stream.getRemoteSocketAddress();
    try (stream) {
      PushbackInputStream in = new PushbackInputStream(stream.getInputStream());
      byte first = readByte(in);
      in.unread(first);
      SigCompStream records = SigCompEndpoint.isSigComp(first) ? sigComp.newStream() : null;
      connections.put(source, new Connection(stream, records));
      while (true) {
        if (records == null) {
          String text = readPlain(in);
          take(new Message(text, source, text.getBytes(UTF_8).length));
          continue;
        }
        Optional<Decompressed> next = Optional.empty();
        int count = 0;
        for (; next.isEmpty(); count++) {
          next = records.decompress(ByteBuffer.wrap(new byte[] {readByte(in)}));
        }
        take(next.get(), source, count);
      }
    } catch (IOException closed) {
      // The client may come again.
    }
  }

  private static byte readByte(InputStream in) throws IOException {
    return new DataInputStream(in).readByte();
  }

  private static String readPlain(InputStream in) throws IOException {
    String head = "";
    while (!head.endsWith("\r\n\r\n")) {
      head += (char) readByte(in);
    }
    String length = new Message(head, null, 0).header("Content-Length");
    return head + new String(in.readNBytes(length.isEmpty() ? 0 : Integer.parseInt(length)), UTF_8);
  }

  private void take(Decompressed result, SocketAddress source, int wireBytes) throws IOException {
    if (result instanceof Decompressed.Message message) {
      sigComp.accept(CLIENT, message);
      take(new Message(new String(message.bytes(), UTF_8), source, wireBytes));
    } else if (result instanceof Decompressed.Failure failure) {
      dropped.incrementAndGet();
      sendDatagram(source, failure.nack());
    }
  }

  private void take(Message message) throws IOException {
    if (message.text().equals("\r\n\r\n")) {
      keptAlive(() -> send(message.source(), "\r\n".getBytes(UTF_8)));
    } else if (message.line().startsWith("SIP/")) {
      responses.add(message);
    } else {
      boolean isLast =
          message.header("Expires").equals("0")
              && (!message.header("Suppress-If-Match").isEmpty()
                  || message.header("Contact").contains("+sip.instance"));
      if (seen.add(message.header("Via"))) {
        requests.add(message);
      }
      if (isLast) {
        // So that closing a client does not wait.
        answer(message, 204);
      }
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
