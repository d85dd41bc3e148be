package org.locsip.it.harness;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;

/**
 * A SIP user agent for a network that fails. It talks to any of several servers or proxies, which
 * may not answer. It can itself refuse a NOTIFY, hang up, go away and come back on another port.
 */
public final class RoamingPeer implements AutoCloseable {
  /** In place of a status: closes the NOTIFY's TCP connection without an answer. */
  public static final int HANG_UP = 0;

  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int T1_MILLIS = 500;

  /** It listens on this one only. */
  public enum Transport {
    UDP,
    TCP
  }

  private final Transport transport;
  private final ToIntFunction<Message> notified;
  private final Map<String, BlockingQueue<Message>> responses = new ConcurrentHashMap<>();
  private final Map<String, Integer> statusByVia = new ConcurrentHashMap<>();
  private final Set<Closeable> sockets = ConcurrentHashMap.newKeySet();
  private final Map<Integer, Socket> connections = new ConcurrentHashMap<>();
  private volatile DatagramSocket datagrams;
  private volatile int port = Ports.free();

  /** {@code notified} gives the status for each NOTIFY, and never sees a retransmission. */
  public RoamingPeer(Transport transport, ToIntFunction<Message> notified) throws IOException {
    this.transport = transport;
    this.notified = notified;
    reopen();
  }

  /**
   * A refresh in the dialog that this response began. Refreshes are counted from 1, and their CSeqs
   * leave room for the answers to a proxy's challenges.
   */
  public static Request refresh(Request first, Message accepted, int count) {
    String contact = accepted.header("Contact");
    String recorded = accepted.header("Record-Route");
    List<String> route =
        new ArrayList<>(recorded == null ? List.of() : List.of(recorded.split(",")));
    Collections.reverse(route);
    return first
        .next(contact.substring(1, contact.indexOf('>')), accepted.header("To"), 2 * count + 1)
        .with("Route", route.isEmpty() ? null : String.join(",", route))
        .with("Supported", first.header("Supported"))
        .with("Expires", first.header("Expires"));
  }

  /** The final response, unless none comes in time. A proxy's challenge is met as the From user. */
  public Optional<Message> send(int serverPort, Request request, Duration timeout)
      throws InterruptedException {
    Optional<Message> response = transact(serverPort, request, timeout);
    if (response.isPresent() && response.get().status() == 407) {
      String user = request.header("From").replaceAll("<sip:|@.*", "");
      return transact(
          serverPort, Agent.sign(request, response.get(), user, Agent.PASSWORD), timeout);
    }
    return response;
  }

  /** Closes every socket, as the end of a process does. */
  @Override
  public synchronized void close() throws IOException {
    for (Closeable socket : sockets) {
      socket.close();
    }
    sockets.clear();
  }

  /** After {@link #close}: listens again on the same port. */
  public synchronized void reopen() throws IOException {
    if (transport == Transport.TCP) {
      ServerSocket listener = new ServerSocket(port, 50, LOOPBACK);
      sockets.add(listener);
      Peer.repeat(() -> accept(listener));
    } else {
      datagrams = new DatagramSocket(port, LOOPBACK);
      datagrams.setReceiveBufferSize(4 << 20);
      sockets.add(datagrams);
      read(datagrams);
    }
  }

  public void reopenOnAnotherPort() throws IOException {
    port = Ports.free();
    reopen();
  }

  private Optional<Message> transact(int serverPort, Request request, Duration timeout)
      throws InterruptedException {
    String hostPort = "127.0.0.1:" + port;
    String contact =
        "<sip:watcher@" + hostPort + (transport == Transport.TCP ? ";transport=tcp>" : ">");
    byte[] bytes = request.bytes("SIP/2.0/" + transport + " " + hostPort, contact);
    String key = request.header("Call-ID") + request.header("CSeq");
    BlockingQueue<Message> answers = new LinkedBlockingQueue<>();
    responses.put(key, answers);
    try {
      for (int waited = 0; waited < timeout.toMillis(); waited += T1_MILLIS) {
        if (transport == Transport.UDP) {
          datagrams.send(new DatagramPacket(bytes, bytes.length, LOOPBACK, serverPort));
        } else if (waited == 0) {
          write(connectionTo(serverPort), bytes);
        }
        Message response = answers.poll(T1_MILLIS, TimeUnit.MILLISECONDS);
        if (response != null) {
          return Optional.of(response);
        }
      }
      return Optional.empty();
    } catch (IOException unreachable) {
      return Optional.empty();
    } finally {
      responses.remove(key);
    }
  }

  private synchronized Socket connectionTo(int serverPort) throws IOException {
    Socket connection = connections.get(serverPort);
    if (connection == null || connection.isClosed()) {
      connection = new Socket(LOOPBACK, serverPort);
      connections.put(serverPort, connection);
      read(connection);
    }
    return connection;
  }

  private void accept(ServerSocket listener) throws IOException {
    Socket connection = listener.accept();
    synchronized (this) {
      if (listener.isClosed()) {
        connection.close();
      } else {
        read(connection);
      }
    }
  }

  private void read(Socket connection) throws IOException {
    sockets.add(connection);
    connection.setTcpNoDelay(true);
    InputStream in = new BufferedInputStream(connection.getInputStream());
    Peer.repeat(
        () -> {
          try {
            take(Message.read("TCP", in), bytes -> write(connection, bytes));
          } catch (IOException over) {
            connection.close();
            throw over;
          }
        });
  }

  private void read(DatagramSocket socket) {
    byte[] buffer = new byte[65_535];
    Peer.repeat(
        () -> {
          DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
          socket.receive(packet);
          InetSocketAddress sender = (InetSocketAddress) packet.getSocketAddress();
          take(
              Message.read("UDP", new ByteArrayInputStream(buffer, 0, packet.getLength())),
              bytes -> socket.send(new DatagramPacket(bytes, bytes.length, sender)));
        });
  }

  private void take(Message message, Peer.Line back) throws IOException {
    if (message.isResponse()) {
      BlockingQueue<Message> answers =
          responses.get(message.header("Call-ID") + message.header("CSeq"));
      if (answers != null && message.status() >= 200) {
        answers.add(message);
      }
      return;
    }
    Integer earlier = statusByVia.get(message.header("Via"));
    int status = earlier == null ? notified.applyAsInt(message) : earlier;
    if (status == HANG_UP) {
      throw new IOException("hanging up");
    }
    statusByVia.put(message.header("Via"), status);
    back.write(message.response(status));
  }

  private static void write(Socket connection, byte[] bytes) throws IOException {
    synchronized (connection) {
      connection.getOutputStream().write(bytes);
    }
  }
}
