package org.locsip.cli.accounts;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.admin.TokenRequests.IssueToken;
import org.locsip.admin.TokenRequests.ListTokens;
import org.locsip.admin.TokenRequests.RevokeToken;
import org.locsip.cli.config.AdminCommand;
import org.locsip.cli.config.ServerConnection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Edits the trackers' tokens. A change is in force in a running server when the command ends. */
@Command(
    name = "trackers",
    description = "Let Traccar Client, OsmAnd or OwnTracks report a Target's location.",
    footer = {
      "",
      "Examples:",
      "  locsip trackers issue alice@example.com --url https://ls.example.com",
      "  locsip trackers list",
      "  locsip trackers revoke alice@example.com"
    })
public final class TrackersCommand extends AdminCommand {
  private static final String TARGET = "Such as alice@example.com or +15550100.";
  private static final String INSTRUCTIONS =
      """

      Traccar Client, in Settings
        Device identifier  TOKEN
        Server URL         BASE/trackers/traccar

      OsmAnd, in Trip recording > Online tracking
        Web address        BASE/trackers/osmand?id=TOKEN&lat={0}&lon={1}&timestamp={2}&hdop={3}&speed={5}&bearing={6}

      OwnTracks, in Connection
        Mode               HTTP
        URL                BASE/trackers/owntracks
        Username           tracker
        Password           TOKEN
      """;

  public TrackersCommand() {
    super("tokens");
  }

  @Command(
      description = {
        "Make a Target's secret token, and say what to type into each app.",
        "The token is shown only now. One that the Target had is revoked."
      })
  void issue(
      @Parameters(paramLabel = "TARGET", description = TARGET) String uri,
      @Option(
              names = "--url",
              paramLabel = "URL",
              description = "Where the phone reaches this server, such as https://ls.example.com.")
          @Nullable String url,
      @Option(names = "--token-only", description = "Print the token alone, for a script.")
          boolean tokenOnly)
      throws InterruptedException {
    try (ServerConnection server = connect()) {
      String base = url == null ? server.login().base().toString() : base(url);
      List<String> lines = run(server, new IssueToken(uri));
      String token = lines.get(0);
      if (tokenOnly) {
        out().println(token);
        return;
      }
      lines.stream().skip(1).forEach(out()::println);
      INSTRUCTIONS.replace("TOKEN", token).replace("BASE", base).lines().forEach(out()::println);
      if (url == null && base.startsWith("http:")) {
        out().println();
        out().println("That is this machine's own URL. Use the one that the phone can reach.");
      }
    }
  }

  @Command(description = "List the Targets that have a token, and when each got it.")
  void list() throws InterruptedException {
    print(new ListTokens());
  }

  @Command(description = "Revoke a Target's token, and withdraw the fix that was reported with it.")
  void revoke(@Parameters(paramLabel = "TARGET", description = TARGET) String uri)
      throws InterruptedException {
    print(new RevokeToken(uri));
  }

  private static String base(String url) {
    if (!url.matches("(?i)https?://[^\\s/?#@][^\\s?#@]*")) {
      throw new IllegalArgumentException(
          "--url must be like https://ls.example.com, without a user or a query");
    }
    return url.replaceFirst("/+$", "");
  }
}
