package org.locsip.store.cluster;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ServerSocketFactory;
import javax.net.SocketFactory;
import javax.net.ssl.SSLContext;

/**
 * A network between nodes on loopback, which can be cut. Each node advertises a relay of its own.
 * Across a cut nothing is refused or closed: bytes stand still, and arrive late once it is healed.
 */
public final class Network implements Closeable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  /** JGroups begins with a cookie, its version, and the length of the caller's address. */
  private static final int GREETING_BYTES = 8;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Closeable> open = ConcurrentHashMap.newKeySet();
  private final Set<Integer> isolated = new HashSet<>();

  /** Opens a relay to a node's port, and returns the relay's port, by which the node is known. */
  public int relayTo(int port) throws IOException {
    return relayTo(port, ServerSocketFactory.getDefault(), SocketFactory.getDefault());
  }

  /** The same for nodes with a key. The relay has it too, since it must read who is calling. */
  public int relayTo(int port, SSLContext key) throws IOException {
    return relayTo(port, key.getServerSocketFactory(), key.getSocketFactory());
  }

  private int relayTo(int port, ServerSocketFactory in, SocketFactory out) throws IOException {
    ServerSocket relay = in.createServerSocket(0, 50, LOOPBACK);
    open.add(relay);
    threads.execute(
        () -> {
          try (relay) {
            while (true) {
              Socket caller = relay.accept();
              open.add(caller);
              threads.execute(() -> connect(caller, relay.getLocalPort(), port, out));
            }
          } catch (IOException closed) {
            open.remove(relay);
          }
        });
    return relay.getLocalPort();
  }

  public synchronized void isolate(int node) {
    isolated.add(node);
  }

  public synchronized void heal(int node) {
    isolated.remove(node);
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    for (Closeable socket : open) {
      socket.close();
    }
    threads.shutdownNow();
  }

  private void connect(Socket caller, int to, int port, SocketFactory out) {
    try (caller) {
      DataInputStream in = new DataInputStream(caller.getInputStream());
      byte[] greeting = new byte[GREETING_BYTES];
      in.readFully(greeting);
      byte[] address = new byte[ByteBuffer.wrap(greeting).getChar(GREETING_BYTES - 2)];
      in.readFully(address);
      int from = ByteBuffer.wrap(address).getChar(address.length - 2);
      awaitLink(from, to);
      try (Socket called = out.createSocket(LOOPBACK, port)) {
        called.getOutputStream().write(greeting);
        called.getOutputStream().write(address);
        threads.execute(() -> pump(called, caller, from, to));
        pump(caller, called, from, to);
      }
    } catch (IOException | InterruptedException down) {
      return;
    } finally {
      open.remove(caller);
    }
  }

  private void pump(Socket source, Socket sink, int from, int to) {
    try (source;
        sink) {
      sink.setTcpNoDelay(true);
      InputStream in = source.getInputStream();
      byte[] buffer = new byte[16 * 1024];
      try {
        for (int length = in.read(buffer); length >= 0; length = in.read(buffer)) {
          awaitLink(from, to);
          sink.getOutputStream().write(buffer, 0, length);
        }
      } finally {
        awaitLink(from, to);
      }
    } catch (IOException | InterruptedException ended) {
      open.remove(source);
    }
  }

  private synchronized void awaitLink(int from, int to) throws InterruptedException {
    while (isolated.contains(from) || isolated.contains(to)) {
      wait();
    }
  }
}
