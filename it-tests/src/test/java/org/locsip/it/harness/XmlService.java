package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** A HELD server, GMLC or GPM on loopback, with an answer for each Target that a test names. */
public final class XmlService implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<String, Supplier<String>> answers = new ConcurrentHashMap<>();
  private final List<String> questions = new CopyOnWriteArrayList<>();

  public XmlService(int port) {
    try {
      server = HttpServer.create(new InetSocketAddress("127.0.0.1", port), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::serve);
    server.start();
  }

  /** Until told otherwise, for each question that holds this text. Other questions get 404. */
  public void answer(String target, String answer) {
    answer(target, () -> answer);
  }

  /** The supplier may wait, as a slow system does. */
  public void answer(String target, Supplier<String> answer) {
    answers.put(target, answer);
  }

  public List<String> questionsAbout(String target) {
    return questions.stream().filter(question -> question.contains(target)).toList();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String question = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      questions.add(question);
      for (Map.Entry<String, Supplier<String>> known : answers.entrySet()) {
        if (question.contains(known.getKey())) {
          byte[] body = known.getValue().get().getBytes(UTF_8);
          exchange.sendResponseHeaders(200, body.length);
          exchange.getResponseBody().write(body);
          return;
        }
      }
      exchange.sendResponseHeaders(404, -1);
    }
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
