package org.locsip.client.command;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;
import org.locsip.xcap.Xdms;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Starts a server on scratch data, and plays the {@link Story} against it. */
@Command(
    name = "demo",
    description = {
      "Watch a real server at work, on scratch data.",
      "It stores rules over XCAP, subscribes watchers over SIP, publishes a track, and tells what"
          + " each watcher hears. Of the settings it uses only the address, the ports and the log"
          + " level."
    },
    footer = {
      "",
      "Examples:",
      "  locsip demo",
      "  locsip demo --track ride.gpx --exit",
      "  LOCSIP_SIP_PORT=5070 LOCSIP_HTTP_PORT=8090 locsip demo"
    })
final class DemoCommand implements Callable<Integer> {
  private final Surroundings surroundings;

  @Option(
      names = "--track",
      paramLabel = "FILE.gpx",
      description = "Play this track, in seconds, instead of a made-up one.")
  private @Nullable Path file;

  @Option(names = "--exit", description = "Stop the server at the end, instead of staying up.")
  private boolean exit;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  DemoCommand(Surroundings surroundings) {
    this.surroundings = surroundings;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Track track =
        file == null ? Track.madeUp() : GpxReader.read(surroundings.folder().resolve(file));
    Plot plot = Plot.around(track);
    Map<String, String> values = scratchSettings(new SettingSources(surroundings));
    PrintWriter out = spec.commandLine().getOut();
    List<String> javaOptions =
        surroundings.javaOptions().stream().filter(word -> !word.startsWith("-Dlocsip.")).toList();

    try (ScratchServer server = new ScratchServer(surroundings.temporaryFolder())) {
      boolean booting = false;
      try {
        server.start(values, javaOptions);
        booting = true;
        out.println("Starting a server on scratch data, which takes some seconds...");
        server.awaitReady();
        play(server, SettingSources.only(values), track, plot, out);
      } catch (Failure failure) {
        // After Ctrl-C it is no news that the server has gone.
        if (!server.isClosed()) {
          throw booting ? server.withLogs(failure) : failure;
        }
      }
    }
    return 0;
  }

  /** Any other setting could change the story, or point it at the operator's real data. */
  static Map<String, String> scratchSettings(SettingSources sources) {
    Map<String, String> values =
        sources.values(
            List.of(Settings.BIND, Settings.SIP_PORT, Settings.HTTP_PORT, Settings.LOG_LEVEL));
    String self = SettingSources.only(values).localAddress().getHostAddress();
    values.put(
        Settings.TRUSTED_PEERS.property(), Settings.TRUSTED_PEERS.defaultValue() + "," + self);
    return values;
  }

  private void play(
      ScratchServer server, Settings settings, Track track, Plot plot, PrintWriter out)
      throws InterruptedException {
    InetSocketAddress sip =
        new InetSocketAddress(settings.localAddress(), settings.get(Settings.SIP_PORT));
    String hostPort = UserAgent.hostPort(sip.getAddress(), sip.getPort());
    URI root = settings.localUrl("/xcap-root");
    out.printf("It is up: SIP on %s, XCAP at %s%n", hostPort, root);
    out.printf(
        "%nAlice's phone will report %s: %s over %s%s.%n",
        file == null ? "a made-up track" : Text.oneLine(String.valueOf(file.getFileName())),
        Words.count(track.size(), "position fix", "position fixes"),
        Words.distance(track.length()),
        plot.track().size() < track.size()
            ? ", thinned to " + Words.count(plot.track().size(), "fix", "fixes")
            : "");
    HttpLimits limits = HttpLimits.DEFAULT.withTimeout(Duration.ofSeconds(30));
    try (UserAgent agent = new UserAgent(sip);
        XcapClient xcap = new XcapClient(Xdms.outside(root), limits)) {
      new Story(plot, agent, xcap, out).play();
      if (!exit) {
        String alice = Role.TARGET.uri();
        out.printf("%nThe server stays up until you press Ctrl-C. You can reach it:%n");
        out.printf("  SIP      %s, UDP or TCP, where Alice is %s%n", hostPort, alice);
        out.printf("  health   curl %s%n", settings.localUrl("/health/ready"));
        out.printf("  rules    curl -H 'X-XCAP-Asserted-Identity: %s' \\%n", alice);
        out.printf("             %s%n", XcapUri.rulesOf(new UserId(alice)).under(root));
        out.printf("  logs     %s%n", server.data().resolve("log"));
        server.awaitEnd();
        throw new Failure("the server has stopped");
      }
    }
  }
}
