package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Stores whole documents by path on a loopback port, and misbehaves when told to. */
final class FakeXdms implements AutoCloseable {
  static {
    // Otherwise each answer waits for a delayed acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  record Request(String method, URI uri, Headers headers) {
    String header(String name) {
      return headers.getFirst(name);
    }
  }

  interface Behaviour {
    void answer(HttpExchange exchange) throws IOException, InterruptedException;
  }

  /** Holds back one answer, which has already been made from the document as it then was. */
  static final class Hold {
    private final Semaphore reached = new Semaphore(0);
    private final CountDownLatch released = new CountDownLatch(1);

    void awaitRequest() throws InterruptedException {
      if (!reached.tryAcquire(20, TimeUnit.SECONDS)) {
        throw new AssertionError("no request came");
      }
    }

    void release() {
      released.countDown();
    }
  }

  final List<Request> requests = new CopyOnWriteArrayList<>();
  final List<Integer> statuses = new CopyOnWriteArrayList<>();
  volatile Behaviour behaviour = this::serve;

  private final Map<String, String> documents = new ConcurrentHashMap<>();
  private final Map<String, Hold> holds = new ConcurrentHashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;

  FakeXdms() {
    this(plain());
  }

  FakeXdms(HttpServer server) {
    this.server = server;
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          requests.add(
              new Request(
                  exchange.getRequestMethod(),
                  exchange.getRequestURI(),
                  exchange.getRequestHeaders()));
          exchange.getResponseHeaders().set(ServerCredential.ANSWER_HEADER, "1");
          try (exchange) {
            behaviour.answer(exchange);
          } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
          }
        });
    server.start();
  }

  static InetSocketAddress freePort() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  }

  int port() {
    return server.getAddress().getPort();
  }

  URI url(String path) {
    return URI.create("http://127.0.0.1:" + port() + path);
  }

  URI root() {
    return url("/xcap-root");
  }

  void store(String path, String document) {
    documents.put(path, document);
  }

  void store(XcapUri uri, String document) {
    store(uri.under(root()).getPath(), document);
  }

  String stored(XcapUri uri) {
    return documents.get(uri.under(root()).getPath());
  }

  Hold holdNextGet(XcapUri uri) {
    return holds.computeIfAbsent(uri.under(root()).getPath(), path -> new Hold());
  }

  void always(int status, String body) {
    behaviour = exchange -> send(exchange, status, body);
  }

  /** Answers as a web container does while the XDMS is not deployed in it. */
  void undeploy() {
    behaviour =
        exchange -> {
          exchange.getResponseHeaders().remove(ServerCredential.ANSWER_HEADER);
          send(exchange, 404, "");
        };
  }

  void serve(HttpExchange exchange) throws IOException, InterruptedException {
    String path = exchange.getRequestURI().getPath();
    if (!exchange.getRequestMethod().equals("GET")) {
      send(exchange, write(exchange, path), "");
      return;
    }
    String document = documents.get(path);
    Hold hold = holds.remove(path);
    if (hold != null) {
      hold.reached.release();
      hold.released.await();
    }
    if (document == null) {
      send(exchange, 404, "");
      return;
    }
    exchange.getResponseHeaders().set("ETag", etag(document));
    boolean same = etag(document).equals(exchange.getRequestHeaders().getFirst("If-None-Match"));
    send(exchange, same ? 304 : 200, same ? "" : document);
  }

  private synchronized int write(HttpExchange exchange, String path) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    String present = documents.get(path);
    String ifMatch = exchange.getRequestHeaders().getFirst("If-Match");
    if ((ifMatch != null && (present == null || !ifMatch.equals(etag(present))))
        || (exchange.getRequestHeaders().containsKey("If-None-Match") && present != null)) {
      return 412;
    }
    if (exchange.getRequestMethod().equals("DELETE")) {
      return documents.remove(path) == null ? 404 : 200;
    }
    exchange.getResponseHeaders().set("ETag", etag(body));
    return documents.put(path, body) == null ? 201 : 200;
  }

  void send(HttpExchange exchange, int status, String body) throws IOException {
    byte[] bytes = body.getBytes(UTF_8);
    statuses.add(status);
    exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
    if (bytes.length > 0) {
      exchange.getResponseBody().write(bytes);
    }
  }

  private static String etag(String document) {
    return "\"" + Integer.toHexString(document.hashCode()) + "\"";
  }

  private static HttpServer plain() {
    try {
      return HttpServer.create(freePort(), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
    server.stop(0);
  }
}
