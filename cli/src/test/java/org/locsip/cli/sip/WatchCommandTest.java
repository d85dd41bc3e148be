package org.locsip.cli.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.cli.Run;
import org.locsip.cli.common.CommandContext;

class WatchCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"--json, 120", "--expires=90s, 90", "--moved=1km --expires=10min, 600"})
  void theSubscribeAsksForTheExpiryThatWasGiven(String options, int seconds) throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      server.setSoTimeout(30_000);
      CommandContext context =
          Run.context(folder, Map.of("LOCSIP_SIP_PORT", "" + server.getLocalPort()));
      String[] arguments = ("watch a@x --as b@x " + options).split(" ");
      CompletableFuture<Run> watch =
          CompletableFuture.supplyAsync(() -> Run.of(context, arguments));
      try (Socket connection = server.accept()) {
        List<String> head =
            new BufferedReader(new InputStreamReader(connection.getInputStream(), UTF_8))
                .lines()
                .takeWhile(line -> !line.isEmpty())
                .toList();
        connection.getOutputStream().write(refusalOf(head).getBytes(UTF_8));
        assertThat(watch.get(30, TimeUnit.SECONDS).err()).contains("403");
        assertThat(head).contains("Expires: " + seconds);
      }
    }
  }

  private static String refusalOf(List<String> head) {
    return head.stream()
        .filter(line -> line.matches("(Via|From|To|Call-ID|CSeq):.*"))
        .collect(
            Collectors.joining(
                "\r\n", "SIP/2.0 403 Forbidden\r\n", "\r\nContent-Length: 0\r\n\r\n"));
  }
}
