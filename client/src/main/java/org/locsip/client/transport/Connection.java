package org.locsip.client.transport;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Optional;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A TCP or TLS connection, with one thread that connects and writes, and one that reads. */
final class Connection implements Flow {
  private static final int MAX_UNSENT = 10_000;
  private static final int FLUSH_MILLIS = 200;

  /** How messages lie on the stream. */
  interface Framing {
    /** Empty if the message is too large for it. */
    Optional<byte[]> frame(byte[] message);

    /**
     * The next message, or a line end between two, such as the answer to a keep-alive.
     *
     * @param reply writes bytes as they are
     */
    byte[] next(InputStream in, Consumer<byte[]> reply) throws IOException;
  }

  private final Socket socket;
  private final Framing framing;
  private final Destination destination;
  private final int localPort;
  private final EventLoop loop;
  private final Listener listener;
  private final Thread reader = EventLoop.daemons("read").newThread(this::read);
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_UNSENT),
          EventLoop.daemons("write"));
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The socket, or TLS on top of it. */
  private volatile Socket stream;

  private volatile boolean established;
  private volatile long messagesRead;

  /** For a socket that is bound, and is then either started or told to connect. */
  Connection(
      Socket socket, Destination destination, Framing framing, EventLoop loop, Listener listener) {
    this.socket = socket;
    this.destination = destination;
    this.framing = framing;
    this.loop = loop;
    this.listener = listener;
    stream = socket;
    localPort = socket.getLocalPort();
  }

  /** What is written meanwhile waits, and never leaves if the server's certificate is refused. */
  void connect(StackConfig config) {
    enqueue(
        () -> {
          int millis = (int) config.failoverTimeout().toMillis();
          socket.connect(destination.address(), millis);
          if (destination.transport() == Transport.TLS) {
            socket.setSoTimeout(millis);
            stream = Tls.secure(socket, destination, config.tls());
            socket.setSoTimeout(0);
          }
          start();
        });
  }

  void start() throws IOException {
    socket.setTcpNoDelay(true);
    established = true;
    reader.start();
  }

  @Override
  public Destination destination() {
    return destination;
  }

  @Override
  public int localPort() {
    return localPort;
  }

  boolean wasEstablished() {
    return established;
  }

  boolean isClosed() {
    return closed.get();
  }

  long messagesRead() {
    return messagesRead;
  }

  @Override
  public void write(byte[] bytes) {
    var unused = offer(bytes);
  }

  /** False if the message is too large for this connection. */
  boolean offer(byte[] message) {
    Optional<byte[]> framed = framing.frame(message);
    framed.ifPresent(this::writeFramed);
    return framed.isPresent();
  }

  private void writeFramed(byte[] bytes) {
    enqueue(() -> stream.getOutputStream().write(bytes));
  }

  private interface Step {
    void run() throws IOException;
  }

  private void enqueue(Step step) {
    try {
      writer.execute(
          () -> {
            try {
              step.run();
            } catch (IOException e) {
              close(e);
            }
          });
    } catch (RejectedExecutionException e) {
      close(null);
    }
  }

  private void read() {
    try {
      InputStream in = new BufferedInputStream(stream.getInputStream());
      for (long count = 1; ; count++) {
        byte[] message = framing.next(in, this::writeFramed);
        messagesRead = count;
        loop.handOver(message.length, () -> listener.received(this, message));
      }
    } catch (IOException e) {
      close(e);
    } catch (InterruptedException e) {
      close(null);
    }
  }

  /** Gives the last answers a moment to leave. */
  void flush() throws InterruptedException {
    writer.shutdown();
    if (established) {
      writer.awaitTermination(FLUSH_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  void close(@Nullable IOException fault) {
    if (closed.getAndSet(true)) {
      return;
    }
    Sockets.closeQuietly(socket);
    writer.shutdownNow();
    reader.interrupt();
    String cause = cause(fault);
    loop.execute(() -> listener.closed(this, cause));
  }

  private String cause(@Nullable IOException fault) {
    if (fault instanceof SSLException) {
      return "TLS with %s has failed: %s"
          .formatted(destination, String.valueOf(fault.getMessage()).replaceAll("\\p{Cc}", " "));
    }
    return established
        ? "the connection to " + destination + " has closed"
        : "cannot connect to " + destination;
  }

  static Destination remoteEnd(Socket accepted) {
    InetSocketAddress address = (InetSocketAddress) accepted.getRemoteSocketAddress();
    return new Destination(Transport.TCP, address, "", false);
  }
}
