package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.Xml;

/** A small server, which dies if its heap runs out, gets large fences until it refuses. */
class FullHeapIT {
  private static final String BOB = "sip:bob@example.com";
  private static final String FULL = "limit of its memory budget";

  /** More than its heap holds. */
  private static final int TOO_MANY = 6_000;

  @TempDir private Path records;
  private OtherServer server;

  @Test
  void itRefusesNewStateServesTheOldAndStartsAgain() throws Exception {
    server =
        new OtherServer(
            List.of(
                "locsip.policy.default=allow",
                "locsip.charging.folder=" + records,
                "java.opts=-Xmx256m -XX:TieredStopAtLevel=1"));
    try (OtherServer closing = server;
        Peer peer = Peer.udpTo(server.sipPort)) {
      Watch first = peer.subscribe(subscribe(0)).started();
      List<String> accepted = new ArrayList<>(List.of(first.callId()));
      Message refusal = fill(peer, accepted);
      assertThat(refusal.status()).isEqualTo(503);
      assertThat(refusal.header("Warning")).contains(FULL);
      assertThat(refusal.header("Retry-After")).isNotNull();
      assertThat(accepted).hasSizeGreaterThan(2_000);

      server.restart();
      assertThat(metric("locsip_subscriptions")).isEqualTo(accepted.size());
      assertThat(metric("locsip_memory_used_bytes") / metric("locsip_memory_limit_bytes"))
          .isBetween(0.99, 1.0);
      assertThat(peer.send(subscribe(TOO_MANY)).header("Warning")).contains(FULL);
      assertThat(putRules(1_000).body()).contains(FULL);
      assertThat(putRules(1).statusCode()).isEqualTo(201);

      Publisher phone = new Publisher(peer, van(0));
      phone.at(point(1, 2));
      phone.at(point(48, 16));
      assertThat(first.drain()).anyMatch(notify -> notify.reason().contains("enter"));
      peer.ok(first.refresh());
      peer.ok(subscribe(TOO_MANY).with("Priority", "emergency"));
      assertThat(chargedCalls()).containsAll(accepted);
    }
  }

  /** Returns the first refusal. */
  private static Message fill(Peer peer, List<String> accepted) {
    while (true) {
      Message answer = peer.send(subscribe(accepted.size()));
      if (answer.status() != 200 || accepted.size() == TOO_MANY) {
        return answer;
      }
      accepted.add(answer.header("Call-ID"));
    }
  }

  /** Each fence is a little larger than the last, so that no two are shared. */
  private static Request subscribe(int number) {
    double reach = 0.01 + number / 1e6;
    String corners =
        numbered(
            601,
            i -> {
              double angle = 2 * Math.PI * (i % 600) / 600;
              return String.format(
                  Locale.ROOT,
                  "%.7f %.7f ",
                  48 + reach * Math.sin(angle),
                  16 + reach * Math.cos(angle));
            });
    return Request.subscribe(van(number / 10), BOB)
        .asking(Xml.triggers(Xml.enterOrExit(Xml.polygon(corners))));
  }

  private HttpResponse<String> putRules(int rules) {
    String path = Http.rulesPath(van(1));
    String document =
        Xml.ruleset(numbered(rules, i -> Xml.rule("r" + i, "", "allow", Xml.EVERYTHING)));
    return Http.send(
        Http.xcap(van(1), path)
            .uri(url("/xcap-root/" + path))
            .header("Content-Type", "application/auth-policy+xml")
            .PUT(HttpRequest.BodyPublishers.ofString(document)));
  }

  private double metric(String name) {
    return Http.send(HttpRequest.newBuilder(url("/metrics")))
        .body()
        .lines()
        .filter(line -> line.startsWith(name + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .findAny()
        .orElseThrow();
  }

  private Set<String> chargedCalls() throws Exception {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> files = Files.list(records)) {
      for (Path file : files.toList()) {
        lines.addAll(Files.readAllLines(file));
      }
    }
    return lines.stream()
        .filter(line -> line.contains("\"event\":\"subscription\""))
        .map(line -> line.replaceFirst(".*\"callId\":\"(.*?)\".*", "$1"))
        .collect(Collectors.toSet());
  }

  private URI url(String path) {
    return URI.create("http://127.0.0.1:" + server.httpPort + path);
  }

  private static String van(int number) {
    return "sip:van" + number + "@example.com";
  }

  private static String numbered(int count, IntFunction<String> piece) {
    return IntStream.range(0, count).mapToObj(piece).collect(Collectors.joining());
  }
}
