package org.locsip.it.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;

/** One TLS connection with the server, which the test reads and writes in turn. */
public final class TlsLine implements AutoCloseable {
  private static final int PATIENCE_MILLIS = 30_000;

  private final Socket socket;

  private TlsLine(Socket socket) throws IOException {
    this.socket = socket;
    socket.setSoTimeout(PATIENCE_MILLIS);
  }

  public static TlsLine connect(SSLContext context, String from, int port) throws IOException {
    Socket socket = context.getSocketFactory().createSocket();
    socket.bind(new InetSocketAddress(from, 0));
    socket.connect(new InetSocketAddress("127.0.0.1", port));
    return new TlsLine(socket);
  }

  /** A listener that asks for the server's certificate. */
  public static ServerSocket listen(SSLContext context) throws IOException {
    return listen(context, 0);
  }

  public static ServerSocket listen(SSLContext context, int port) throws IOException {
    SSLServerSocket listener =
        (SSLServerSocket)
            context
                .getServerSocketFactory()
                .createServerSocket(port, 5, InetAddress.getLoopbackAddress());
    listener.setNeedClientAuth(true);
    listener.setSoTimeout(PATIENCE_MILLIS);
    return listener;
  }

  public static TlsLine accept(ServerSocket listener) throws IOException {
    return new TlsLine(listener.accept());
  }

  public String hostPort() {
    return socket.getLocalAddress().getHostAddress() + ":" + socket.getLocalPort();
  }

  /** Sends a request, by default with this connection as its Contact, and reads what comes next. */
  public Message send(Request request) throws IOException {
    socket
        .getOutputStream()
        .write(request.bytes("SIP/2.0/TLS " + hostPort(), "<sips:" + hostPort() + ">"));
    return read();
  }

  public Message read() throws IOException {
    return Message.read("TLS", socket.getInputStream());
  }

  /** Reads a request and answers it with 200. */
  public Message take() throws IOException {
    return take(200);
  }

  public Message take(int status, String... headers) throws IOException {
    Message request = read();
    socket.getOutputStream().write(request.response(status, headers));
    return request;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
