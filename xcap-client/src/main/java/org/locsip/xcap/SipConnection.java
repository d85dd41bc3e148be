package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * One TCP or TLS connection that carries SIP (RFC 3261 18.3). Such a transport needs no
 * retransmissions, so a subscriber needs no SIP stack beyond this.
 */
final class SipConnection implements Closeable {
  /** How long SIP waits for an answer (RFC 3261 17.1.2.2). */
  static final Duration TIMEOUT = Duration.ofSeconds(32);

  private static final int MAX_HEAD_BYTES = 64 * 1024;
  private static final int MAX_BODY_BYTES = 1024 * 1024;
  private static final Pattern ADDRESS =
      Pattern.compile("(?i)sip(s?):([\\w.-]+|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?");
  private static final Map<String, String> COMPACT_NAMES =
      Map.of(
          "v",
          "via",
          "f",
          "from",
          "t",
          "to",
          "i",
          "call-id",
          "m",
          "contact",
          "l",
          "content-length");

  /** A request or a response. {@code headers} is by full name in lower case. */
  @SuppressWarnings("ArrayRecordComponent")
  record Message(String startLine, Map<String, List<String>> headers, byte[] body) {
    /** 0 for a request. */
    int status() {
      return startLine.matches("SIP/2\\.0 \\d{3}\\b.*")
          ? Integer.parseInt(startLine.substring(8, 11))
          : 0;
    }

    List<String> all(String name) {
      return headers.getOrDefault(name.toLowerCase(Locale.ROOT), List.of());
    }

    /** Empty if there is none. */
    String header(String name) {
      return String.join(", ", all(name));
    }
  }

  private final Socket socket;
  private final InputStream in;

  private SipConnection(Socket socket) throws IOException {
    this.socket = socket;
    this.in = new BufferedInputStream(socket.getInputStream());
  }

  /** Over TLS, the server's certificate must name the host. */
  static SipConnection open(URI address, @Nullable Path caFile) throws IOException {
    Matcher parts = ADDRESS.matcher(address.toString());
    if (!parts.matches()) {
      throw new IllegalArgumentException("a notifier must be sip:HOST:PORT or sips:HOST:PORT");
    }
    boolean tls = !parts.group(1).isEmpty();
    int port = parts.group(3) != null ? Integer.parseInt(parts.group(3)) : tls ? 5061 : 5060;
    Socket socket =
        tls ? HttpClients.trusting(caFile).getSocketFactory().createSocket() : new Socket();
    try {
      socket.setKeepAlive(true);
      socket.setSoTimeout((int) TIMEOUT.toMillis());
      socket.connect(new InetSocketAddress(parts.group(2), port), (int) TIMEOUT.toMillis());
      if (socket instanceof SSLSocket secure) {
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        secure.startHandshake();
      }
      return new SipConnection(socket);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  String transport() {
    return socket instanceof SSLSocket ? "TLS" : "TCP";
  }

  /** Our end. Named in Via and Contact, it makes the peer send on this connection. */
  String localAddress() {
    String host = socket.getLocalAddress().getHostAddress().replaceFirst("%.*", "");
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + socket.getLocalPort();
  }

  synchronized void send(List<String> lines, byte[] body) throws IOException {
    byte[] head =
        (String.join("\r\n", lines) + "\r\nContent-Length: " + body.length + "\r\n\r\n")
            .getBytes(UTF_8);
    socket
        .getOutputStream()
        .write(ByteBuffer.allocate(head.length + body.length).put(head).put(body).array());
  }

  /** Empty if no message begins within that time, or only a keep-alive comes. */
  Optional<Message> receive(Duration wait) throws IOException {
    socket.setSoTimeout((int) Math.max(1, wait.toMillis()));
    int first;
    try {
      first = next();
    } catch (SocketTimeoutException silence) {
      return Optional.empty();
    }
    if (first == '\r' || first == '\n') {
      return Optional.empty();
    }
    socket.setSoTimeout((int) TIMEOUT.toMillis());
    List<String> lines = readHead(first).replaceAll("\r\n[ \t]+", " ").lines().toList();
    Map<String, List<String>> headers = new HashMap<>();
    for (String line : lines.subList(1, lines.size())) {
      int colon = line.indexOf(':');
      if (colon > 0) {
        String name = line.substring(0, colon).strip().toLowerCase(Locale.ROOT);
        headers
            .computeIfAbsent(COMPACT_NAMES.getOrDefault(name, name), key -> new ArrayList<>())
            .add(line.substring(colon + 1).strip());
      }
    }
    return Optional.of(new Message(lines.get(0), headers, readBody(headers.get("content-length"))));
  }

  private String readHead(int first) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    head.write(first);
    int lastFour = first;
    while (lastFour != 0x0D0A0D0A) {
      if (head.size() == MAX_HEAD_BYTES) {
        throw new IOException("a SIP message has over " + MAX_HEAD_BYTES + " bytes of headers");
      }
      int octet = next();
      head.write(octet);
      lastFour = lastFour << 8 | octet;
    }
    return head.toString(UTF_8);
  }

  private byte[] readBody(@Nullable List<String> declared) throws IOException {
    if (declared == null
        || !declared.get(0).matches("\\d{1,9}")
        || Integer.parseInt(declared.get(0)) > MAX_BODY_BYTES) {
      throw new IOException("a SIP message needs a Content-Length of at most " + MAX_BODY_BYTES);
    }
    int length = Integer.parseInt(declared.get(0));
    byte[] body = in.readNBytes(length);
    if (body.length < length) {
      throw new EOFException("the connection was closed within a message");
    }
    return body;
  }

  private int next() throws IOException {
    int octet = in.read();
    if (octet < 0) {
      throw new EOFException("the connection was closed");
    }
    return octet;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
