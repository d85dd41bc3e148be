package org.locsip.cli.demo;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.LocalSecret;
import org.locsip.accounts.Tickets;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.common.Text;
import org.locsip.cli.config.ServerConnection;
import org.locsip.cli.config.SettingSources;
import org.locsip.cli.geo.GpxReader;
import org.locsip.cli.geo.Track;
import org.locsip.cli.rules.RulesConnection;
import org.locsip.cli.rules.StoredRules;
import org.locsip.cli.serve.Launch;
import org.locsip.cli.sip.ServerOptions;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.client.Publication;
import org.locsip.settings.HttpSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Starts a server on scratch data, and plays the {@link Scenario} against it. */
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
public final class DemoCommand extends Subcommand implements Callable<Integer> {

  @Option(
      names = "--track",
      paramLabel = "FILE.gpx",
      description = "Play this track, in seconds, instead of a made-up one.")
  private @Nullable Path file;

  @Option(names = "--exit", description = "Stop the server at the end, instead of staying up.")
  private boolean exit;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Track track = file == null ? Track.madeUp() : GpxReader.read(context().folder().resolve(file));
    DemoPlan plan = DemoPlan.around(track);
    Map<String, String> values = scratchSettings(new SettingSources(context()));

    List<String> javaOptions =
        context().javaOptions().stream().filter(word -> !word.startsWith("-Dlocsip.")).toList();

    try (ScratchServer server = new ScratchServer(context().temporaryFolder())) {
      boolean booting = false;
      try {
        server.start(values, javaOptions);
        booting = true;
        out().println("Starting a server on scratch data, which takes some seconds...");
        server.awaitReady();
        values.put(Settings.DATA.property(), server.data().toString());
        play(server, values, track, plan, out());
      } catch (Failure failure) {
        // After Ctrl-C the server is expected to have stopped.
        if (!server.isClosed()) {
          throw booting ? server.withLogs(failure) : failure;
        }
      }
    }
    return 0;
  }

  /** Any other setting could change the scenario, or point it at the operator's real data. */
  public static Map<String, String> scratchSettings(SettingSources sources) {
    return sources.values(
        List.of(
            Settings.BIND,
            Settings.SIP_PORT,
            HttpSettings.HTTP_BIND,
            Settings.HTTP_PORT,
            Settings.LOG_LEVEL));
  }

  private void play(
      ScratchServer server, Map<String, String> values, Track track, DemoPlan plan, PrintWriter out)
      throws IOException, InterruptedException {
    Settings settings = SettingSources.only(values);
    InetAddress address = settings.localAddress();
    int port = settings.get(Settings.SIP_PORT);
    String hostPort = HumanText.hostPort(address, port);
    URI root = settings.localUrl("/xcap-root");
    out.printf("It is up: SIP on %s, XCAP at %s%n", hostPort, root);
    out.printf(
        "%nAlice's phone will report %s: %s over %s%s.%n",
        file == null ? "a made-up track" : Text.oneLine(String.valueOf(file.getFileName())),
        HumanText.count(track.size(), "position fix", "position fixes"),
        HumanText.distance(track.length()),
        plan.track().size() < track.size()
            ? ", thinned to " + HumanText.count(plan.track().size(), "fix", "fixes")
            : "");
    String alice = DemoUser.TARGET.uri();
    try (LocationClient client =
            LocationClient.builder(ServerOptions.uri(address, port), alice)
                .credentials(LocalSecret.USER, LocalSecret.read(server.data()))
                .open();
        ServerConnection connection = ServerConnection.toLocal(values);
        RulesConnection xdms = new RulesConnection(connection)) {
      StoredRules rules = xdms.rulesOf(alice);
      Publication phone = client.publication(alice, Duration.ofHours(1));
      new Scenario(plan, client, phone, rules, out).play();
      if (!exit) {
        printInstructions(server, settings, new DemoApplication(settings).subscribe(plan), out);
        TrackLoop loop = new TrackLoop(plan.throughFence());
        while (!server.awaitEnd(Duration.ofSeconds(1))) {
          phone.publish(loop.next(Instant.now()));
        }
        throw new Failure("the server has stopped");
      }
    } catch (LocationException e) {
      throw new Failure("the demo cannot go on: " + e.getMessage(), e);
    }
  }

  /** The account and the token are in the scratch data, so they end with the demo. */
  private static void printInstructions(
      ScratchServer server, Settings settings, String curl, PrintWriter out) throws IOException {
    String alice = DemoUser.TARGET.uri();
    String password = UUID.randomUUID().toString().replace("-", "").substring(0, 20);
    String ticket =
        new Tickets(server.data()).issue(new Accounts(server.data()).add("demo", password, true));
    String ports =
        Stream.of(
                Settings.DATA,
                Settings.BIND,
                Settings.SIP_PORT,
                HttpSettings.HTTP_BIND,
                Settings.HTTP_PORT)
            .map(setting -> assignment(setting, settings))
            .collect(Collectors.joining());
    out.printf("%nAlice keeps moving. See her on the map; this link logs you in once:%n%n");
    out.printf("  %s#target=%s&ticket=%s%n%n", settings.localUrl("/console/"), alice, ticket);
    out.printf("  login    after that: user demo, password %s%n", password);
    out.printf(
        "  watch    %sbin/locsip watch %s --as %s --moved 100m%n",
        ports, alice, DemoUser.MOVEMENT.uri());
    out.printf("  rules    %sbin/locsip rules show %s%n", ports, alice);
    out.printf("  health   curl %s%n", settings.localUrl("/health/ready"));
    out.printf("  logs     %s%n", server.data().resolve("log"));
    out.printf(
        "%nThe server stays up until you press Ctrl-C. Read her moves and crossings over HTTP:%n%n  %s%n",
        curl);
  }

  /** What a command in another shell needs, if the setting is not the default. */
  private static String assignment(Setting<?> setting, Settings settings) {
    Object value = settings.get(setting);
    String text =
        value instanceof InetAddress address ? address.getHostAddress() : value.toString();
    String word = text.matches("[\\w./:-]+") ? text : Launch.quoted(text);
    return text.equals(setting.defaultValue()) ? "" : setting.variable() + "=" + word + " ";
  }
}
