package org.locsip.sip.diff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.xcapdiff.SelectedResource;
import org.locsip.notifier.xcapdiff.Selection;
import org.locsip.xcap.ServerCredential;
import org.locsip.xcap.Xdms;

class XdmsReaderTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final String INDEX = "lists/users/sip:alice@example.com/index";

  private final BlockingQueue<HttpExchange> requests = new LinkedBlockingQueue<>();
  private HttpServer xdms;
  private URI root;
  private XdmsReader reader;

  @BeforeEach
  void start() throws IOException {
    xdms = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    xdms.createContext("/", requests::add);
    xdms.start();
    root = URI.create("http://127.0.0.1:" + xdms.getAddress().getPort() + "/xcap-root");
    reader = new XdmsReader(Xdms.builtIn(root), Users.ALL_LOCAL, 1_000);
  }

  @AfterEach
  void stop() {
    reader.close();
    xdms.stop(0);
  }

  @Test
  void aReadIsNotAnsweredByOneThatBeganEarlier() throws Exception {
    CompletableFuture<List<SelectedResource>> early = read();
    HttpExchange slow = nextRequest();
    CompletableFuture<List<SelectedResource>> late = read();
    answer(slow, 200, "old");
    answer(nextRequest(), 200, "new");
    assertThat(early.join()).containsExactly(SelectedResource.document(INDEX, "old"));
    assertThat(late.join()).containsExactly(SelectedResource.document(INDEX, "new"));
  }

  @Test
  void aMissingDirectoryIsAFailureAndNotAnEmptyHome() throws Exception {
    CompletableFuture<List<SelectedResource>> reading = read();
    answer(nextRequest(), 404, "none");
    assertThatThrownBy(reading::join).hasMessageContaining("directory was not found");
  }

  private CompletableFuture<List<SelectedResource>> read() {
    return reader.read(Set.of(new Selection.Collection(null, ALICE))).toCompletableFuture();
  }

  private HttpExchange nextRequest() throws InterruptedException {
    HttpExchange request = requests.poll(30, TimeUnit.SECONDS);
    assertThat(request).as("a request to the XDMS").isNotNull();
    return request;
  }

  private void answer(HttpExchange exchange, int status, String etag) throws IOException {
    byte[] directory =
        "<xcap-directory><folder><entry uri='%s/%s' etag='%s'/></folder></xcap-directory>"
            .formatted(root, INDEX, etag)
            .getBytes(UTF_8);
    exchange.getResponseHeaders().add(ServerCredential.ANSWER_HEADER, "1");
    exchange.sendResponseHeaders(status, directory.length);
    exchange.getResponseBody().write(directory);
    exchange.close();
  }
}
