package org.locsip.cli.subscriber;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.common.Text;
import org.locsip.cli.config.ServerConnection;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.xcap.QueryClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a trace of the running server. The server ends it once this stops asking. */
@Command(
    name = "trace",
    description = {
      "Show each request, decision and delivery for a Target or watcher, live.",
      "It runs until Ctrl-C, and is noted in the audit log."
    },
    footer = {
      "",
      "Examples:",
      "  locsip trace alice@example.com",
      "  locsip trace +15550100 --coordinates",
      "  locsip trace bob@example.com --for 10m --json > trace.jsonl"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class TraceCommand extends Subcommand implements Callable<Integer> {
  private static final Duration INTERVAL = Duration.ofMillis(250);
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm:ss.SSS");

  private record Page(List<Line> lines, String cursor) {}

  /** As the console's API has it, and as {@code --json} prints it. */
  private record Line(
      String time,
      String kind,
      @Nullable String target,
      @Nullable String watcher,
      @Nullable String callId,
      String text) {

    String describe() {
      String who = watcher == null ? target : target == null ? watcher : watcher + " -> " + target;
      return "%s %-8s %s%s%s"
          .formatted(
              TIME.format(Instant.parse(time).atZone(ZoneId.systemDefault())),
              kind,
              who == null ? "" : who.replaceAll("(^|[ |])sip:", "$1") + "  ",
              text,
              callId == null ? "" : "  [" + callId + "]");
    }
  }

  @Parameters(
      paramLabel = "URI",
      converter = Converters.User.class,
      description = "The Target or watcher, such as alice@example.com or +15550100.")
  private String user;

  @Option(
      names = "--coordinates",
      description = "Also show positions, addresses, distances and fences.")
  private boolean coordinates;

  @Option(names = "--for", paramLabel = "TIME", description = "End after so long, such as 10m.")
  private @Nullable Duration duration;

  @Mixin private Output output;

  @Override
  public Integer call() throws InterruptedException {
    String path =
        "/console/api/targets/%s/trace?coordinates=%s"
            .formatted(PercentEncoding.encode(user, ""), coordinates);
    try (ServerConnection server = ServerConnection.open(context())) {
      Page page = server.read(server.send("GET", path, null), Page.class);
      print(page);
      Instant end = duration == null ? Instant.MAX : Instant.now().plus(duration);
      boolean failing = false;
      while (Instant.now().isBefore(end) && !output.isClosed()) {
        Thread.sleep(INTERVAL.toMillis());
        QueryClient.Answer answer = null;
        try {
          answer = server.send("GET", path + "&after=" + page.cursor(), null);
          page = server.read(answer, Page.class);
          print(page);
          failing = false;
        } catch (Failure e) {
          // A server that restarts is away, and then answers 404 or 503. A login stays refused.
          if (answer != null && List.of(400, 401, 403, 429).contains(answer.status())) {
            throw e;
          } else if (!failing) {
            err().println("locsip: " + Text.oneLine(e.getMessage() + "; trying again"));
            err().flush();
          }
          failing = true;
        }
      }
      return failing ? 1 : 0;
    }
  }

  private void print(Page page) {
    for (Line line : page.lines()) {
      output.text(line.describe());
      output.json(() -> line);
    }
  }
}
