package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A SIP user agent on plain sockets. It answers each NOTIFY with 200, unless told to wait. */
public final class Peer implements AutoCloseable {

  interface Line {
    void write(byte[] bytes) throws IOException;
  }

  interface Loop {
    void turn() throws IOException;
  }

  private final InetSocketAddress server;
  private final InetSocketAddress address;
  private final List<Closeable> sockets = new CopyOnWriteArrayList<>();
  private final Map<String, BlockingQueue<Message>> responses = new ConcurrentHashMap<>();
  private final Map<String, BlockingQueue<Message>> requests = new ConcurrentHashMap<>();
  private final Map<String, Line> linesByVia = new ConcurrentHashMap<>();
  private final String transport;
  private final Line toServer;
  private volatile boolean answering = true;

  /** On UDP only, so the server's TCP attempts are refused. */
  public static Peer udp() {
    return udpAt("127.0.0.1");
  }

  public static Peer udpAt(String loopbackAddress) {
    return new Peer("UDP", loopbackAddress, WildFly.SIP_PORT);
  }

  /** A peer of another server. */
  public static Peer udpTo(int serverPort) {
    return new Peer("UDP", "127.0.0.1", serverPort);
  }

  public static Peer udpFrom(String loopbackAddress, int serverPort) {
    return new Peer("UDP", loopbackAddress, serverPort);
  }

  public static Peer tcp() {
    return new Peer("TCP", "127.0.0.1", WildFly.SIP_PORT).listeningOnTcp();
  }

  public static Peer tcpTo(int serverPort) {
    return new Peer("TCP", "127.0.0.1", serverPort).listeningOnTcp();
  }

  private Peer(String transport, String host, int serverPort) {
    server = new InetSocketAddress(InetAddress.getLoopbackAddress(), serverPort);
    this.transport = transport;
    address = new InetSocketAddress(host, Ports.free());
    try {
      toServer = transport.equals("UDP") ? openUdp() : serve(new Socket(host, serverPort));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Peer listeningOnTcp() {
    try {
      ServerSocket listener = new ServerSocket(address.getPort(), 50, address.getAddress());
      sockets.add(listener);
      repeat(() -> serve(listener.accept()));
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Line openUdp() throws IOException {
    DatagramSocket socket = new DatagramSocket(address);
    socket.setReceiveBufferSize(4 << 20);
    sockets.add(socket);
    Line line = bytes -> socket.send(new DatagramPacket(bytes, bytes.length, server));
    byte[] buffer = new byte[65_535];
    repeat(
        () -> {
          DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
          socket.receive(packet);
          // In a cluster, a NOTIFY may come from another node than the one that was asked.
          SocketAddress source = packet.getSocketAddress();
          take(
              Message.read("UDP", new ByteArrayInputStream(buffer, 0, packet.getLength())),
              bytes -> socket.send(new DatagramPacket(bytes, bytes.length, source)));
        });
    return line;
  }

  private Line serve(Socket socket) throws IOException {
    sockets.add(socket);
    socket.setTcpNoDelay(true);
    InputStream in = new BufferedInputStream(socket.getInputStream());
    Line line =
        bytes -> {
          synchronized (socket) {
            socket.getOutputStream().write(bytes);
          }
        };
    repeat(() -> take(Message.read("TCP", in), line));
    return line;
  }

  static void repeat(Loop loop) {
    Thread thread =
        new Thread(
            () -> {
              try {
                while (true) {
                  loop.turn();
                }
              } catch (IOException closed) {
                // The test, or the server, has closed the socket.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  private void take(Message message, Line line) {
    String callId = String.valueOf(message.header("Call-ID"));
    if (message.isResponse()) {
      if (message.status() >= 200) {
        queue(responses, callId).add(message);
      }
    } else if (linesByVia.putIfAbsent(message.header("Via"), line) == null) {
      if (answering) {
        answer(message, 200);
      }
      queue(requests, callId).add(message);
    }
  }

  public String hostPort() {
    return address.getHostString() + ":" + address.getPort();
  }

  public String contact() {
    return "<sip:watcher@" + hostPort() + (transport.equals("TCP") ? ";transport=tcp>" : ">");
  }

  /** With false, the test answers each NOTIFY itself. */
  public void answerAutomatically(boolean automatic) {
    answering = automatic;
  }

  public void answer(Message request, int status, String... headers) {
    write(linesByVia.get(request.header("Via")), request.response(status, headers));
  }

  public byte[] encode(Request request) {
    return request.bytes("SIP/2.0/" + transport + " " + hostPort(), contact());
  }

  public void write(byte[] bytes) {
    write(toServer, bytes);
  }

  private static void write(Line line, byte[] bytes) {
    try {
      line.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Message send(Request request) {
    write(encode(request));
    return response(request);
  }

  public Message response(Request request) {
    return next(responses, String.valueOf(request.header("Call-ID")));
  }

  /** Sends one request after another while their answers meet the test, for 20 s at most. */
  public Message sendWhile(Supplier<Request> requests, Predicate<Message> again) {
    Instant deadline = Instant.now().plusSeconds(20);
    Message response = send(requests.get());
    while (again.test(response) && Instant.now().isBefore(deadline)) {
      LockSupport.parkNanos(100_000_000);
      response = send(requests.get());
    }
    return response;
  }

  /** Sends a request that must get 200, once the server has room for it. */
  public Message ok(Request request) {
    Message response =
        sendWhile(
            () -> request,
            answer ->
                answer.status() == 503
                    && String.valueOf(answer.header("Warning")).contains("overloaded"));
    assertThat(response.status()).as("%s", response).isEqualTo(200);
    return response;
  }

  public Watch subscribe(Request request) {
    return new Watch(this, request, ok(request));
  }

  /** The NOTIFY of a one-time fetch. */
  public Message fetch(Request request) {
    return subscribe(request.with("Expires", "0")).next();
  }

  /** The next request from the server that has this Call-ID. */
  public Message request(String callId) {
    return next(requests, callId);
  }

  /** How many requests have come from the server, not counting retransmissions. */
  public int requestCount() {
    return linesByVia.size();
  }

  private static Message next(Map<String, BlockingQueue<Message>> queues, String callId) {
    try {
      Message message = queue(queues, callId).poll(45, TimeUnit.SECONDS);
      assertThat(message).as("a message from the server").isNotNull();
      return message;
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private static BlockingQueue<Message> queue(Map<String, BlockingQueue<Message>> all, String id) {
    return all.computeIfAbsent(id, absent -> new LinkedBlockingQueue<>());
  }

  @Override
  public void close() throws IOException {
    for (Closeable socket : sockets) {
      socket.close();
    }
  }
}
