package org.locsip.cli.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.TrackerTokens;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.Settings;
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
public final class TrackersCommand extends Subcommand {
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
          boolean tokenOnly) {
    UserId target = target(uri);
    String base = url == null ? settings().localUrl("").toString() : base(url);
    try {
      boolean replaces = tokens().find(target).isPresent();
      String token = tokens().issue(target, Instant.now());
      audit(data(), new AuditLine("token-issue").with("target", target).with("replaced", replaces));
      if (tokenOnly) {
        out().println(token);
        return;
      }
      out().println("The token of " + target + " is " + token);
      out().println("It is shown only now." + (replaces ? " The earlier one is revoked." : ""));
      INSTRUCTIONS.replace("TOKEN", token).replace("BASE", base).lines().forEach(out()::println);
      if (url == null) {
        out().println();
        out().println("That is this machine's own URL. Use the one that the phone can reach.");
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  @Command(description = "List the Targets that have a token, and when each got it.")
  void list() {
    try {
      List<TrackerTokens.Issued> all = tokens().list();
      all.forEach(issued -> out().println(issued.target() + " " + issued.at()));
      if (all.isEmpty()) {
        err().println("There are no tokens in " + place());
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  @Command(description = "Revoke a Target's token, and withdraw the fix that was reported with it.")
  void revoke(@Parameters(paramLabel = "TARGET", description = TARGET) String uri) {
    UserId target = target(uri);
    try {
      if (!tokens().revoke(target, Instant.now())) {
        throw new Failure(target + " has no token in " + place());
      }
      audit(data(), new AuditLine("token-revoke").with("target", target));
      out().println("Revoked the token of " + target);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private UserId target(String uri) {
    return settings()
        .users()
        .parse(Users.withScheme(uri))
        .orElseThrow(
            () -> new Failure(uri + " is no Target: write alice@example.com or +15550100"));
  }

  private static String base(String url) {
    if (!url.matches("(?i)https?://[^\\s/?#@][^\\s?#@]*")) {
      throw new IllegalArgumentException(
          "--url must be like https://ls.example.com, without a user or a query");
    }
    return url.replaceFirst("/+$", "");
  }

  private Settings settings() {
    return new SettingSources(context()).checked(Settings.all());
  }

  private TrackerTokens tokens() {
    return new TrackerTokens(data(), new SettingSources(context()).database());
  }

  private String place() {
    return new SettingSources(context()).database() == null ? data().toString() : "PostgreSQL";
  }

  private Path data() {
    return context().folder().resolve(settings().get(Settings.DATA));
  }

  private Failure unusable(IOException cause) {
    return Failure.of("cannot use the tokens in " + data(), cause);
  }
}
