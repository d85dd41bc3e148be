package org.locsip.enablers.diameter;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import javax.net.ServerSocketFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;

/** A Diameter peer on loopback, which answers as the test says and keeps all that it receives. */
public final class TestPeer implements AutoCloseable {

  /** No TLS, and so keys only from loopback. */
  public static final Security NO_TLS = new Security(Map.of(), InetAddress::isLoopbackAddress);

  public static final int CAPABILITIES = 257;
  public static final int WATCHDOG = 280;
  public static final int DISCONNECT = 282;
  public static final Function<Wire, byte[]> SUCCESS = request -> request.answer(Wire.result(2001));
  public static final Function<Wire, byte[]> SILENCE = request -> new byte[0];

  private static final List<Integer> BASE = List.of(CAPABILITIES, WATCHDOG, DISCONNECT);

  private final Queue<Wire> received = new ConcurrentLinkedQueue<>();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final SSLContext tls;
  private final int port;
  private volatile ServerSocket listener;
  private volatile CompletableFuture<Void> accepting;
  private volatile Function<Wire, byte[]> answers = SUCCESS;
  private volatile Function<Wire, byte[]> welcome = TestPeer::capabilities;

  public TestPeer() {
    this(null);
  }

  /** With a context, it speaks TLS and demands the client's certificate. */
  public TestPeer(SSLContext tls) {
    this.tls = tls;
    listener = listen(0);
    port = listener.getLocalPort();
  }

  public InetSocketAddress address() {
    return InetSocketAddress.createUnresolved("127.0.0.1", port);
  }

  public String hostAndPort() {
    return "127.0.0.1:" + port;
  }

  /** How an application's requests are answered from now on. */
  public TestPeer answer(Function<Wire, byte[]> how) {
    answers = how;
    return this;
  }

  /** How capabilities exchanges are answered from now on. */
  public TestPeer welcome(Function<Wire, byte[]> how) {
    welcome = how;
    return this;
  }

  public static byte[] capabilities(Wire request) {
    return request.answer(Wire.result(2001), Wire.avp(266, Wire.int32(0)));
  }

  public int connections() {
    return sockets.size();
  }

  public List<Wire> received() {
    return List.copyOf(received);
  }

  public List<Wire> received(int command) {
    return received.stream().filter(message -> message.command() == command).toList();
  }

  /** The requests of applications. */
  public List<Wire> requests() {
    return received.stream().filter(message -> !BASE.contains(message.command())).toList();
  }

  public List<Wire> awaitRequests(int count) {
    await(count + " requests", () -> requests().size() >= count);
    return requests();
  }

  /** Waits until the client answers a watchdog, which it does only on an open connection. */
  public void awaitOpen() {
    int before = received(WATCHDOG).size();
    await(
        "an open connection",
        () -> {
          send(Wire.request(WATCHDOG));
          return received(WATCHDOG).size() > before;
        });
  }

  /** Also serves a connection that it opens itself, as to a relay. */
  public void connect(InetSocketAddress relay, byte[] capabilitiesRequest) throws IOException {
    Socket socket = new Socket(relay.getAddress(), relay.getPort());
    sockets.add(socket);
    write(socket, capabilitiesRequest);
    untilClosed(() -> serve(socket));
    await("the capabilities", () -> !received(CAPABILITIES).isEmpty());
  }

  /** Sends to every client. */
  public void send(byte[] bytes) {
    for (Socket socket : sockets) {
      try {
        write(socket, bytes);
      } catch (IOException e) {
        sockets.remove(socket);
      }
    }
  }

  /** Listens again on the same port, after {@link #close}. */
  public void reopen() {
    listener = listen(port);
  }

  @Override
  public void close() {
    try {
      listener.close();
      // The port is free only once the thread has left accept().
      accepting.join();
      for (Socket socket : sockets) {
        socket.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void await(String what, BooleanSupplier condition) {
    long end = System.nanoTime() + Duration.ofSeconds(60).toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(end - System.nanoTime()).as("the time left for " + what).isPositive();
      LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
    }
  }

  private ServerSocket listen(int on) {
    try {
      ServerSocket server =
          (tls == null ? ServerSocketFactory.getDefault() : tls.getServerSocketFactory())
              .createServerSocket(on, 8, InetAddress.getByName("127.0.0.1"));
      if (server instanceof SSLServerSocket secure) {
        secure.setNeedClientAuth(true);
      }
      accepting =
          untilClosed(
              () -> {
                Socket socket = server.accept();
                socket.setTcpNoDelay(true);
                sockets.add(socket);
                if (server.isClosed()) {
                  socket.close();
                }
                untilClosed(() -> serve(socket));
              });
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void serve(Socket socket) throws IOException {
    DataInputStream in = new DataInputStream(socket.getInputStream());
    int first = in.readInt();
    byte[] bytes = ByteBuffer.allocate(first & 0xff_ffff).putInt(first).array();
    in.readFully(bytes, 4, bytes.length - 4);
    Wire message = new Wire(bytes);
    Function<Wire, byte[]> how =
        switch (message.command()) {
          case CAPABILITIES -> welcome;
          case WATCHDOG, DISCONNECT -> SUCCESS;
          default -> answers;
        };
    received.add(message);
    if (message.isRequest()) {
      write(socket, how.apply(message));
    }
  }

  private static void write(Socket socket, byte[] bytes) throws IOException {
    synchronized (socket) {
      socket.getOutputStream().write(bytes);
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  private static CompletableFuture<Void> untilClosed(Step step) {
    CompletableFuture<Void> ended = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                while (true) {
                  step.run();
                }
              } catch (IOException closed) {
                // Either side may close the socket at any time.
              } finally {
                ended.complete(null);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return ended;
  }
}
