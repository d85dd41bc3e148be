package org.locsip.cli.rules;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;

/** Against an outside XDMS that refuses to store for "full", and gives "gone" no answer. */
class BulkEditTest {
  private static final String BOB = "bob@example.com";

  @TempDir Path folder;
  private final Map<String, byte[]> documents = new ConcurrentHashMap<>();
  private HttpServer xdms;
  private Path file;

  @BeforeEach
  void start() throws IOException {
    file = folder.resolve("vans.csv");
    xdms = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    xdms.createContext("/", this::serve);
    xdms.start();
  }

  @AfterEach
  void stop() {
    xdms.stop(0);
  }

  @Test
  void eachTargetGetsTheHoursAndABlockComesAndGoes() throws IOException {
    Files.write(file, IntStream.range(0, 40).mapToObj("van%d@example.com"::formatted).toList());

    assertThat(forAll("allow", "--during", "mon-fri 7-18 vienna").out().lines())
        .containsExactly(
            "sip:bob@example.com may watch 40 Targets, and sees the exact location, during Mon-Fri 07:00-18:00 Europe/Vienna.");
    assertThat(documents).hasSize(40);
    assertThat(rules("show", "van39@example.com").out())
        .contains("during Mon-Fri 07:00-18:00 Europe/Vienna");
    assertThat(forAll("block").out()).contains("is blocked from watching 40 Targets.");
    assertThat(rules("explain", "van7@example.com", BOB).out()).contains("may not watch");
    rules("unblock", "van7@example.com", BOB);
    assertThat(forAll("unblock").out().lines())
        .containsExactly(
            "Removed the block of sip:bob@example.com from the rules of 39 Targets.",
            "No block names sip:bob@example.com in the rules of sip:van7@example.com.");
  }

  @Test
  void aSpreadsheetsExportIsRead() throws IOException {
    Files.writeString(
        file,
        """
        Our fleet;;
        Driver;Tracker;Depot
        "Doe, Jane"; van1@Example.com ;West
        # sold: van2@example.com
        ;;
        Ali;="+1 555 0100";East
        Kim;"sip:+15550101@example.com;user=phone";East
        again\tsip:van1@example.com  # spare
        """
            .replace("\n", "\r\n"),
        UTF_16);

    Run run = forAll("allow");

    assertThat(run.status()).isZero();
    assertThat(run.out()).contains("Skipped the heading \"Driver, Tracker, Depot\".");
    assertThat(documents)
        .containsOnlyKeys("sip:van1@example.com", "tel:+15550100", "tel:+15550101");
  }

  @Test
  void eachLineThatFailsIsNamedAndTheRestAreDone() throws IOException {
    Files.writeString(
        file,
        """
        van0.example.com
        van1@example.com
        full@example.com
        van2@example.com,boss@example.com
        *@example.com
        bob@example.com
        van3
        """);

    Run run = forAll("block");

    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("is blocked from watching sip:van1@example.com.");
    assertThat(documents).containsOnlyKeys("sip:van1@example.com");
    assertThat(run.err().replace(file.toString(), "").lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith(":1: van0.example.com: ").contains("is not a user"),
            line -> assertThat(line).startsWith(":3: sip:full@example.com: ").contains("507"),
            line -> assertThat(line).startsWith(":4: ").contains("keep one Target on a line"),
            line -> assertThat(line).startsWith(":5: ").contains("a whole domain"),
            line -> assertThat(line).startsWith(":6: ").contains("always sees its own"),
            line -> assertThat(line).startsWith(":7: van3: "),
            line -> assertThat(line).startsWith("locsip: 6 of 7 Targets failed"));
    assertThat(forAll("block", "--json").out().lines())
        .hasSize(7)
        .element(1)
        .asString()
        .startsWith(
            "{\"line\":2,\"target\":\"sip:van1@example.com\",\"failed\":false,\"changed\":false");
  }

  @Test
  void anXdmsThatStopsAnsweringIsNotAskedForTheRest() throws IOException {
    Stream<String> gone = IntStream.range(0, 200).mapToObj("gone%d@example.com"::formatted);
    Files.write(file, Stream.concat(Stream.of("van@example.com"), gone).toList());

    assertThat(forAll("allow").err())
        .contains(":201: sip:gone199@example.com: not tried", "200 of 201");
    xdms.stop(0);
    forAll("allow").assertFailed("nothing was changed", "cannot connect");
  }

  @Test
  void aMisuseChangesNothing() throws IOException {
    Files.writeString(file, "Tracker\n");

    forAll("allow").assertFailed("names no Target");
    forAll("allow", "van@example.com").assertFailed("give TARGET and WATCHER, or");
    rules("allow", "van@example.com").assertFailed("give TARGET and WATCHER, or");
    rules("allow", "van@example.com", BOB, "--during", "Mon-Fri 7-18")
        .assertFailed("--during: a time zone");
    assertThat(documents).isEmpty();
  }

  private Run forAll(String command, String... more) {
    Stream<String> first = Stream.of(command, "--targets", file.toString(), BOB);
    return rules(Stream.concat(first, Stream.of(more)).toArray(String[]::new));
  }

  private Run rules(String... arguments) {
    String root = "http://127.0.0.1:" + xdms.getAddress().getPort() + "/xcap";
    return Run.of(
        Run.context(folder, Map.of("LOCSIP_XCAP_ROOT", root)),
        Stream.concat(Stream.of("rules"), Stream.of(arguments)).toArray(String[]::new));
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String target = exchange.getRequestURI().getPath().split("/")[4];
      byte[] body = exchange.getRequestBody().readAllBytes();
      byte[] stored = documents.get(target);
      exchange
          .getResponseHeaders()
          .set("ETag", "\"" + (stored == null ? 0 : new String(stored, UTF_8).hashCode()) + '"');
      if (target.contains("gone")) {
        throw new IOException("closes the connection");
      } else if (exchange.getRequestMethod().equals("GET")) {
        exchange.sendResponseHeaders(
            stored == null ? 404 : 200, stored == null ? -1 : stored.length);
        if (stored != null) {
          exchange.getResponseBody().write(stored);
        }
      } else if (target.contains("full")) {
        exchange.sendResponseHeaders(507, -1);
      } else {
        documents.put(target, body);
        exchange.sendResponseHeaders(200, -1);
      }
    }
  }
}
