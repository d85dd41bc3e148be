package org.locsip.enablers.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

/** An HTTP server on loopback that answers as a test says, and keeps what it was asked. */
public final class FakeXmlService implements AutoCloseable {

  /** A request. */
  public record Asked(String method, Headers headers, String body) {}

  public final List<Asked> asked = new CopyOnWriteArrayList<>();

  private final HttpServer server = plain();
  private volatile HttpHandler handler = exchange -> send(exchange, 500, "");

  static {
    // Otherwise each answer's body waits 40 ms for its head to be acknowledged.
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  public FakeXmlService() {
    server.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          asked.add(new Asked(exchange.getRequestMethod(), exchange.getRequestHeaders(), body));
          handler.handle(exchange);
        });
    server.start();
  }

  private static HttpServer plain() {
    try {
      return HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public URI url() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/ask");
  }

  public void handle(HttpHandler next) {
    handler = next;
  }

  public void answer(String body) {
    answerWith(request -> body);
  }

  public void answerWith(UnaryOperator<String> answer) {
    handle(exchange -> send(exchange, 200, answer.apply(last().body())));
  }

  public Asked last() {
    return asked.get(asked.size() - 1);
  }

  public static void send(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = text.getBytes(UTF_8);
    exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    try (exchange) {
      exchange.getResponseBody().write(body);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
