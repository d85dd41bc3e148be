package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A SIP user agent on UDP that talks to any of several servers, which may not answer. */
public final class RoamingPeer implements AutoCloseable {
  private static final int TRANSMISSIONS = 4;
  private static final int T1_MILLIS = 500;

  private final DatagramSocket socket;
  private final Consumer<Message> notified;
  private final Map<String, BlockingQueue<Message>> responses = new ConcurrentHashMap<>();
  private final Set<String> transactions = ConcurrentHashMap.newKeySet();

  /** Each NOTIFY is handed on once, however often it is retransmitted, and then gets its 200. */
  public RoamingPeer(Consumer<Message> notified) throws IOException {
    this.notified = notified;
    socket = new DatagramSocket(Ports.free(), InetAddress.getLoopbackAddress());
    socket.setReceiveBufferSize(4 << 20);
    Thread reader = new Thread(this::read, "roaming-peer");
    reader.setDaemon(true);
    reader.start();
  }

  /** The next request in the dialog that this response began. */
  public static Request inDialog(Request first, Message accepted, int sequence) {
    String contact = accepted.header("Contact");
    return first.next(contact.substring(1, contact.indexOf('>')), accepted.header("To"), sequence);
  }

  /** The final response, unless none comes within two seconds. */
  public Optional<Message> send(int port, Request request) throws InterruptedException {
    String hostPort = "127.0.0.1:" + socket.getLocalPort();
    byte[] bytes = request.bytes("SIP/2.0/UDP " + hostPort, "<sip:watcher@" + hostPort + ">");
    String key = request.header("Call-ID") + request.header("CSeq");
    BlockingQueue<Message> answers = new LinkedBlockingQueue<>();
    responses.put(key, answers);
    try {
      for (int i = 0; i < TRANSMISSIONS; i++) {
        write(bytes, new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        Message response = answers.poll(T1_MILLIS, TimeUnit.MILLISECONDS);
        if (response != null) {
          return Optional.of(response);
        }
      }
      return Optional.empty();
    } finally {
      responses.remove(key);
    }
  }

  @Override
  public void close() {
    socket.close();
  }

  private void read() {
    byte[] buffer = new byte[65_535];
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
        socket.receive(packet);
        Message message =
            Message.read("UDP", new ByteArrayInputStream(buffer, 0, packet.getLength()));
        if (!message.isResponse()) {
          answer(message, packet.getSocketAddress());
        } else if (message.status() >= 200) {
          String key = message.header("Call-ID") + message.header("CSeq");
          Optional.ofNullable(responses.get(key)).ifPresent(queue -> queue.add(message));
        }
      }
    } catch (IOException e) {
      if (!socket.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void answer(Message request, SocketAddress server) {
    if (transactions.add(request.header("Via"))) {
      notified.accept(request);
    }
    StringBuilder text = new StringBuilder("SIP/2.0 200 OK\r\n");
    for (String name : List.of("Via", "From", "To", "Call-ID", "CSeq")) {
      text.append(name + ": " + request.header(name) + "\r\n");
    }
    write((text + "Content-Length: 0\r\n\r\n").getBytes(UTF_8), server);
  }

  private void write(byte[] bytes, SocketAddress to) {
    try {
      socket.send(new DatagramPacket(bytes, bytes.length, to));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
