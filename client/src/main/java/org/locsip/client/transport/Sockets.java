package org.locsip.client.transport;

import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A client's port, for UDP and TCP, and its connections. Under TLS it has no port. */
final class Sockets {
  private static final int PORT_ATTEMPTS = 10;

  /** Past this many connections from others, the oldest is closed. */
  private static final int MAX_ACCEPTED = 64;

  private static final int RECEIVE_BUFFER_BYTES = 1 << 20;

  private record Port(DatagramSocket udp, ServerSocket tcp) {}

  private record Datagrams(DatagramSocket socket, Destination destination) implements Flow {
    @Override
    public int localPort() {
      return socket.getLocalPort();
    }

    @Override
    public void write(byte[] bytes) {
      try {
        socket.send(new DatagramPacket(bytes, bytes.length, destination.address()));
      } catch (IOException e) {
        // Like a datagram that is lost on the way.
      }
    }
  }

  private final StackConfig config;
  private final InetAddress address;
  private final Compression compression;
  private final EventLoop loop;
  private final Flow.Listener listener;
  private final @Nullable Port port;
  private final List<Thread> readers = new ArrayList<>();
  private final Map<Destination, Connection> outgoing = new HashMap<>();
  private final Set<Connection> all = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  Sockets(
      StackConfig config,
      InetAddress address,
      Compression compression,
      EventLoop loop,
      Flow.Listener listener)
      throws IOException {
    this.config = config;
    this.address = address;
    this.compression = compression;
    this.loop = loop;
    this.listener = listener;
    port = config.isSecure() ? null : bind(address, config.local().getPort());
  }

  /** RFC 3261 18.2.1 wants both transports on one port. */
  private static Port bind(InetAddress address, int number) throws IOException {
    for (int attempt = 1; ; attempt++) {
      ServerSocket tcp = new ServerSocket(number, 0, address);
      try {
        DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), address);
        udp.setReceiveBufferSize(RECEIVE_BUFFER_BYTES);
        return new Port(udp, tcp);
      } catch (BindException taken) {
        tcp.close();
        if (attempt == PORT_ATTEMPTS || number != 0) {
          throw taken;
        }
      }
    }
  }

  void start() {
    Port open = port;
    if (open != null) {
      readers.add(EventLoop.daemons("udp").newThread(() -> receive(open.udp())));
      readers.add(EventLoop.daemons("accept").newThread(() -> accept(open.tcp())));
      readers.forEach(Thread::start);
    }
  }

  InetAddress address() {
    return address;
  }

  /** 0 if there is none. */
  int port() {
    return port == null ? 0 : port.udp().getLocalPort();
  }

  /** The connection that is open to there, or else a new one. */
  Flow flowTo(Destination destination) throws IOException {
    if (destination.transport() == Transport.UDP && port != null) {
      return new Datagrams(port.udp(), destination);
    }
    outgoing.values().removeIf(Connection::isClosed);
    Connection connection = outgoing.get(destination);
    if (connection == null) {
      Socket socket = new Socket();
      try {
        socket.bind(new InetSocketAddress(address, 0));
      } catch (IOException e) {
        socket.close();
        throw e;
      }
      connection =
          track(
              new Connection(
                  socket, destination, compression.framing(destination), loop, listener));
      outgoing.put(destination, connection);
      connection.connect(config);
    }
    return connection;
  }

  private Connection track(Connection connection) {
    all.removeIf(Connection::isClosed);
    all.add(connection);
    if (closed) {
      connection.close(null);
    }
    return connection;
  }

  private void receive(DatagramSocket socket) {
    byte[] buffer = new byte[65_535];
    while (!socket.isClosed()) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      try {
        socket.receive(packet);
        byte[] bytes = Arrays.copyOf(buffer, packet.getLength());
        InetSocketAddress source = (InetSocketAddress) packet.getSocketAddress();
        Flow flow = new Datagrams(socket, new Destination(Transport.UDP, source, "", false));
        loop.handOver(bytes.length, () -> listener.received(flow, bytes));
      } catch (IOException e) {
        // Either it has been closed, or the next datagram may do better.
      } catch (InterruptedException e) {
        return;
      }
    }
  }

  private void accept(ServerSocket server) {
    Deque<Connection> accepted = new ArrayDeque<>();
    while (!server.isClosed()) {
      try {
        Socket socket = server.accept();
        accepted.removeIf(Connection::isClosed);
        if (accepted.size() == MAX_ACCEPTED) {
          accepted.remove().close(null);
        }
        accepted.add(
            track(
                new Connection(
                    socket, Connection.remoteEnd(socket), new StreamFraming(), loop, listener)));
        accepted.getLast().start();
      } catch (IOException e) {
        // It has been closed, or the process has no descriptor left for now.
        try {
          Thread.sleep(100);
        } catch (InterruptedException closing) {
          return;
        }
      }
    }
  }

  /** The port is free when this returns. */
  void close() {
    closed = true;
    boolean interrupted = Thread.interrupted();
    if (port != null) {
      port.udp().close();
      closeQuietly(port.tcp());
    }
    readers.forEach(Thread::interrupt);
    try {
      for (Connection connection : all) {
        connection.flush();
      }
      // The system frees a port only once the thread that waits on it has woken up.
      for (Thread reader : readers) {
        reader.join();
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    all.forEach(connection -> connection.close(null));
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      // Nothing more can be done with it.
    }
  }
}
