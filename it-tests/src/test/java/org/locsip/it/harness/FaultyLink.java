package org.locsip.it.harness;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** A TCP relay on loopback to the server's HTTP port, which a test can stall or cut. */
public final class FaultyLink implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket listener = new ServerSocket(0, 50, LOOPBACK);
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile CompletableFuture<Void> flowing = CompletableFuture.completedFuture(null);
  private volatile boolean isCut;

  public FaultyLink() throws IOException {
    Peer.repeat(this::accept);
  }

  /** The same URL of the server, through this link. */
  public String relaying(String url) {
    return url.replace(Http.BASE, "http://127.0.0.1:" + listener.getLocalPort());
  }

  /** From now on, all bytes wait. */
  public void stall() {
    flowing = new CompletableFuture<>();
  }

  /** Closes all connections, and each new one at once. */
  public void cut() throws IOException {
    isCut = true;
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  public void mend() {
    isCut = false;
    flowing.complete(null);
  }

  private void accept() throws IOException {
    Socket client = listener.accept();
    if (isCut) {
      client.close();
      return;
    }
    Socket server = new Socket(LOOPBACK, WildFly.HTTP_PORT);
    sockets.addAll(List.of(client, server));
    pump(client, server);
    pump(server, client);
  }

  private void pump(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    InputStream in = from.getInputStream();
    byte[] buffer = new byte[16_384];
    Peer.repeat(
        () -> {
          int length = in.read(buffer);
          flowing.join();
          if (length < 0) {
            to.close();
            from.close();
          } else {
            to.getOutputStream().write(buffer, 0, length);
          }
        });
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
    flowing.complete(null);
  }
}
