package org.locsip.enablers.diameter;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jdiameter.api.Avp;
import org.jdiameter.api.Message;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.io.IConnection;
import org.jdiameter.client.api.io.IConnectionListener;
import org.jdiameter.client.api.io.TransportError;
import org.jdiameter.client.api.io.TransportException;
import org.jdiameter.client.api.parser.ParseException;
import org.jdiameter.client.impl.parser.MessageParser;
import org.jspecify.annotations.Nullable;

/**
 * The TCP or TLS socket under jDiameter. It replaces jDiameter's, which resolves a name only once,
 * connects without a timeout, spins while a peer does not read, and carries a dead connection's
 * bytes into the next.
 */
final class PeerSocket implements IConnection {
  static final MessageParser PARSER = new MessageParser();

  private static final byte[] END = {};

  private final InetSocketAddress address;
  private final Duration timeout;
  private final Security security;
  private final long created = System.currentTimeMillis();
  private final List<IConnectionListener> listeners = new CopyOnWriteArrayList<>();
  private final AtomicReference<@Nullable Attempt> current = new AtomicReference<>();
  private volatile String failure = "";
  private volatile boolean released;
  private volatile boolean carriesKeys;

  PeerSocket(InetSocketAddress address, Duration timeout, Security security) {
    this.security = security;
    this.address = address;
    this.timeout = timeout;
  }

  /** For a connection that carries keys: it needs TLS, or an address that is safe without. */
  void requireSafeTransport() {
    carriesKeys = true;
  }

  /** Why the last connection, or the last attempt, ended. */
  String failure() {
    return failure;
  }

  @Override
  public void connect() throws TransportException {
    disconnect();
    Attempt attempt = new Attempt();
    current.set(attempt);
    try {
      if (released) {
        throw new IOException("the server is stopping");
      }
      open(attempt);
    } catch (IOException e) {
      current.set(null);
      attempt.close();
      failure = describe(e);
      throw new TransportException(failure, TransportError.NetWorkError, e);
    }
    failure = "it does not answer";
    listeners.forEach(listener -> listener.connectionOpened(getKey()));
    daemon("locsip-diameter-read", attempt::read);
    daemon("locsip-diameter-write", attempt::write);
  }

  private void open(Attempt attempt) throws IOException {
    // The name is looked up once, so the address that is checked is the one that is used.
    InetAddress host = InetAddress.getByName(address.getHostString());
    SSLContext tls = security.tls().get(address);
    if (tls == null && carriesKeys && !security.safeWithoutTls().test(host)) {
      throw new IOException(
          "keys must not come from %s over plain TCP: name the peer as aaas://HOST, for TLS"
              .formatted(host.getHostAddress()));
    }
    attempt.socket.setTcpNoDelay(true);
    attempt.socket.connect(
        new InetSocketAddress(host, address.getPort()), (int) timeout.toMillis());
    if (tls != null) {
      attempt.stream = handshake(tls, attempt.socket);
    }
  }

  /** TLS begins before any Diameter message (RFC 6733 13.1). */
  private Socket handshake(SSLContext tls, Socket tcp) throws IOException {
    SSLSocket socket =
        (SSLSocket)
            tls.getSocketFactory()
                .createSocket(tcp, address.getHostString(), address.getPort(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
    // The certificate must name the host as the operator wrote it.
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    tcp.setSoTimeout((int) timeout.toMillis());
    socket.startHandshake();
    tcp.setSoTimeout(0);
    return socket;
  }

  /** Never blocks. A peer that has stopped reading loses its connection. */
  @Override
  public void sendMessage(IMessage message) throws TransportException {
    Attempt attempt = current.get();
    if (attempt == null || !attempt.socket.isConnected()) {
      throw new TransportException("not connected", TransportError.FailedSendMessage);
    }
    if (message.getCommandCode() == Message.CAPABILITIES_EXCHANGE_REQUEST) {
      addCapabilities(message, attempt.socket.getLocalAddress());
    }
    try {
      if (!attempt.outgoing.offer(PARSER.encodeMessage(message).array())) {
        attempt.end(new IOException("it has stopped reading"));
      }
    } catch (ParseException e) {
      throw new TransportException("not encoded", TransportError.FailedSendMessage, e);
    }
  }

  /** Lets what has been queued leave first, such as the answer to Disconnect-Peer. */
  @Override
  public void disconnect() {
    Attempt attempt = current.getAndSet(null);
    if (attempt != null) {
      attempt.outgoing.offer(END);
      CompletableFuture.delayedExecutor(1, SECONDS).execute(attempt::close);
    }
  }

  /** Waits a second at most. */
  void awaitEnd() {
    Attempt attempt = current.get();
    if (attempt != null) {
      attempt.closed.completeOnTimeout(true, 1, SECONDS).join();
    }
  }

  @Override
  public void release() {
    released = true;
    Attempt attempt = current.getAndSet(null);
    if (attempt != null) {
      attempt.close();
    }
  }

  @Override
  public boolean isConnected() {
    Attempt attempt = current.get();
    return attempt != null && attempt.socket.isConnected();
  }

  @Override
  public String getKey() {
    return address.getHostString() + ":" + address.getPort();
  }

  @Override
  public long getCreatedTime() {
    return created;
  }

  @Override
  public boolean isNetworkInitiated() {
    return false;
  }

  @Override
  public @Nullable InetAddress getRemoteAddress() {
    Attempt attempt = current.get();
    return attempt == null ? null : attempt.socket.getInetAddress();
  }

  @Override
  public int getRemotePort() {
    return address.getPort();
  }

  @Override
  public void addConnectionListener(IConnectionListener listener) {
    listeners.add(listener);
  }

  @Override
  public void remConnectionListener(IConnectionListener listener) {
    listeners.remove(listener);
  }

  @Override
  public void remAllConnectionListener() {
    listeners.clear();
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return false;
  }

  @Override
  public <T> @Nullable T unwrap(Class<T> type) {
    return null;
  }

  /** Adds what jDiameter cannot know: the socket's address, and that Rf has 3GPP's AVPs too. */
  private static void addCapabilities(IMessage capabilities, InetAddress local) {
    capabilities.getAvps().removeAvp(Avp.HOST_IP_ADDRESS);
    capabilities.getAvps().removeAvp(Avp.SUPPORTED_VENDOR_ID);
    new Avps(capabilities.getAvps())
        .bytes(AvpCode.HOST_IP_ADDRESS, PARSER.addressToBytes(local))
        .number(AvpCode.SUPPORTED_VENDOR_ID, AvpCode.TGPP);
  }

  private static void daemon(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
  }

  /** One connection attempt and its socket, until that closes. */
  private final class Attempt {
    final Socket socket = new Socket(Proxy.NO_PROXY);

    /** The socket, or TLS over it. Only the socket is ever closed, as closing TLS can block. */
    volatile Socket stream = socket;

    final BlockingQueue<byte[]> outgoing = new ArrayBlockingQueue<>(4 * Peer.MAX_WAITING);
    final CompletableFuture<Boolean> closed = new CompletableFuture<>();

    void read() {
      try {
        DataInputStream in = new DataInputStream(new BufferedInputStream(stream.getInputStream()));
        for (IMessage message = DiameterReader.next(in);
            current.get() == this;
            message = DiameterReader.next(in)) {
          if (message.getCommandCode() == Message.DISCONNECT_PEER_REQUEST) {
            failure = "it has sent Disconnect-Peer";
          }
          for (IConnectionListener listener : listeners) {
            listener.messageReceived(getKey(), message);
          }
        }
      } catch (IOException e) {
        end(e);
      }
    }

    void write() {
      try {
        for (byte[] bytes = outgoing.take(); bytes.length > 0; bytes = outgoing.take()) {
          stream.getOutputStream().write(bytes);
        }
        close();
      } catch (IOException e) {
        end(e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }

    /** Notifies jDiameter, unless it closed this socket itself. */
    void end(IOException cause) {
      boolean wasCurrent = current.compareAndSet(this, null);
      close();
      if (wasCurrent) {
        failure = describe(cause);
        listeners.forEach(listener -> listener.connectionClosed(getKey(), List.of()));
      }
    }

    void close() {
      outgoing.clear();
      outgoing.offer(END);
      try {
        socket.close();
      } catch (IOException e) {
        failure = describe(e);
      }
      closed.complete(true);
    }
  }

  private static String describe(IOException cause) {
    if (cause instanceof EOFException) {
      return "it has closed the connection";
    }
    if (cause instanceof SSLException) {
      return "TLS failed: " + cause.getMessage();
    }
    return cause instanceof UnknownHostException
        ? "its name is unknown"
        : String.valueOf(cause.getMessage());
  }
}
