package org.locsip.cli.subscriber;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.admin.TokenRequests.ListTokens;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.cli.config.AdminCommand;
import org.locsip.cli.config.ServerConnection;
import org.locsip.cli.rules.RulesConnection;
import org.locsip.cli.rules.ServerPairs;
import org.locsip.cli.rules.ServerPairs.Alias;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** One person's URIs and data, in the running server. */
@Command(
    name = "subscriber",
    description = "Pair a person's SIP URI and number, or export or erase their data.",
    footer = {
      "",
      "Examples:",
      "  locsip subscriber pair alice@example.com +15550100",
      "  locsip subscriber show +15550100",
      "  locsip subscriber unpair alice@example.com",
      "  locsip subscriber export alice@example.com > alice.json",
      "  locsip subscriber erase alice@example.com"
    })
public final class SubscriberCommand extends AdminCommand {
  private static final String EITHER = "Either of the two, such as alice@example.com or +15550100.";

  /** What {@code show --json} prints. All but the first are null without a pair. */
  private record Shown(
      String target, @Nullable String alias, @Nullable String basis, @Nullable String until) {}

  public SubscriberCommand() {
    super("tokens");
  }

  @Command(
      description = {
        "Pair a SIP URI with a number, until you unpair them.",
        "A watcher of either sees the fixes of both, and a block under either holds for both."
      })
  void pair(
      @Parameters(
              index = "0",
              paramLabel = "SIP",
              converter = Converters.User.class,
              description = "Such as alice@example.com.")
          String name,
      @Parameters(
              index = "1",
              paramLabel = "TEL",
              converter = Converters.User.class,
              description = "Such as +15550100.")
          String number)
      throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context())) {
      ServerPairs pairs = new ServerPairs(server);
      UserId sip = user(server, name);
      UserId tel = user(server, number);
      if (sip.isTel() || !tel.isTel()) {
        throw new IllegalArgumentException("give a SIP URI, and then a telephone number");
      }
      if (!pairs.pair(sip, tel)) {
        throw new Failure(whyTaken(pairs, sip, tel));
      }
      out().println(sip + " and " + tel + " are one Target, until they are unpaired.");
      leftUnder(server, tel).forEach(out()::println);
    }
  }

  private static String whyTaken(ServerPairs pairs, UserId sip, UserId tel)
      throws InterruptedException {
    for (UserId user : List.of(tel, sip)) {
      Optional<Alias> alias = pairs.find(user).filter(it -> !List.of(sip, tel).contains(it.uri()));
      if (alias.isPresent()) {
        return alias.get().describe(user) + " Unpair them first";
      }
    }
    return "another Target is claiming one of them; try again in 30 s";
  }

  /** The server cannot know whether these are the new owner's. */
  private List<String> leftUnder(ServerConnection server, UserId tel) throws InterruptedException {
    List<String> notes = new ArrayList<>();
    try (RulesConnection xdms = new RulesConnection(server)) {
      if (xdms.rulesOf(tel.uri()).hasOwnRules()) {
        notes.add(
            "%s has rules of its own, which decide for its watchers. Check them with: locsip rules show %1$s"
                .formatted(tel));
      }
      if (run(server, new ListTokens()).stream().anyMatch(line -> line.startsWith(tel + " "))) {
        notes.add(tel + " has a tracker's token. Revoke it if it is a former owner's.");
      }
    } catch (Failure e) {
      notes.add("Cannot tell whether " + tel + " has rules or a token: " + e.getMessage());
    }
    return notes;
  }

  @Command(
      description = {
        "End a pair, whoever has made it. The number is left with no location.",
        "A later REGISTER or PUBLISH that names both pairs them again."
      })
  void unpair(
      @Parameters(paramLabel = "URI", converter = Converters.User.class, description = EITHER)
          String uri)
      throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context())) {
      ServerPairs pairs = new ServerPairs(server);
      UserId user = user(server, uri);
      UserId alias = pairs.find(user).orElseThrow(() -> new Failure(user + " is not paired")).uri();
      Optional<Alias> after = pairs.unpair(user);
      out()
          .println(
              user + " and " + alias + " are separate Targets, each under its own rules alone.");
      after.ifPresent(again -> out().println("Since then, " + again.describe(user)));
    }
  }

  @Command(description = "Say which URI this one is paired with, why, and until when.")
  void show(
      @Parameters(paramLabel = "URI", converter = Converters.User.class, description = EITHER)
          String uri,
      @Mixin Output output)
      throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context())) {
      ServerPairs pairs = new ServerPairs(server);
      UserId user = user(server, uri);
      Alias alias = pairs.find(user).orElse(null);
      output.text(alias == null ? user + " is not paired." : alias.describe(user));
      output.json(
          () ->
              alias == null
                  ? new Shown(user.uri(), null, null, null)
                  : new Shown(
                      user.uri(),
                      alias.uri().uri(),
                      alias.basis(),
                      alias.isByOperator() ? null : alias.until().toString()));
    }
  }

  @Command(description = "Print all that is held about a person, under both URIs, as JSON.")
  void export(
      @Parameters(paramLabel = "URI", converter = Converters.User.class, description = EITHER)
          String uri)
      throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context())) {
      JsonObject data = server.call("GET", route(server, uri, "export"), null, JsonObject.class);
      Gson gson = new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();
      out().println(Output.inAscii(gson.toJson(data)));
      if (out().checkError() || System.out.checkError()) {
        throw new Failure("cannot write the export; is the disk full?");
      }
    }
  }

  @Command(
      description = {
        "End and remove all that is held about a person, under both URIs and on every node.",
        "The name in the logs becomes a pseudonym. If it breaks off, run it again."
      })
  void erase(
      @Parameters(paramLabel = "URI", converter = Converters.User.class, description = EITHER)
          String uri,
      @Option(names = "--yes", description = "Do not ask first.") boolean yes,
      @Mixin Output output)
      throws InterruptedException, IOException {
    try (ServerConnection server = ServerConnection.open(context())) {
      String route = route(server, uri, "erasure");
      if (!yes) {
        confirm(server.call("GET", route, null, ErasureText.Plan.class));
      }
      ErasureText.Report report = server.call("POST", route, null, ErasureText.Report.class);
      report.lines().forEach(output::text);
      output.json(() -> report);
      if (!report.finished()) {
        throw new Failure(
            "a node is down, and its files are unchanged: run this again once it is up");
      }
    }
  }

  private void confirm(ErasureText.Plan plan) throws IOException {
    plan.lines().forEach(err()::println);
    if (!context().terminal()) {
      throw new Failure("nothing is erased; add --yes to erase without being asked");
    }
    err().print("Erase for good? [y/N] ");
    err().flush();
    String answer = new BufferedReader(new InputStreamReader(context().input(), UTF_8)).readLine();
    if (answer == null || !answer.strip().matches("(?i)y|yes")) {
      throw new Failure("nothing is erased");
    }
  }

  private static String route(ServerConnection server, String uri, String action)
      throws InterruptedException {
    return "targets/" + PercentEncoding.encode(user(server, uri).uri(), "") + "/" + action;
  }

  private static UserId user(ServerConnection server, String uri) throws InterruptedException {
    return server.settings().users().parse(uri).orElseThrow();
  }
}
