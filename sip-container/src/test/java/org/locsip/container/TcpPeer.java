package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;

/** The far end of one connection. */
record TcpPeer(Socket socket) implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 20_000;

  static ServerSocket listen(int port) throws IOException {
    ServerSocket listener = new ServerSocket(port, 5, Rig.LOOPBACK);
    listener.setSoTimeout(TIMEOUT_MILLIS);
    return listener;
  }

  /** The next message's head. Its body is skipped. */
  String read() throws IOException {
    socket.setSoTimeout(TIMEOUT_MILLIS);
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int next = socket.getInputStream().read();
      if (next < 0) {
        throw new EOFException();
      }
      head.append((char) next);
    }
    String length = head.toString().replaceFirst("(?s).*Content-Length: (\\d+).*", "$1");
    socket.getInputStream().skipNBytes(Long.parseLong(length));
    return head.toString();
  }

  void answer(String request, String status) throws IOException {
    write(Rig.response(request, status, "Content-Length: 0\r\n"));
  }

  void write(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
