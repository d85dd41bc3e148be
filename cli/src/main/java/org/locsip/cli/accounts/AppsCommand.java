package org.locsip.cli.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.accounts.Applications;
import org.locsip.accounts.AuditLine;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpUrl;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Edits the applications. A change is in force in a running server when the command ends. */
@Command(
    name = "apps",
    description = "Let a program use the HTTP API, with a token.",
    footer = {
      "",
      "Examples:",
      "  locsip apps add fleet --as dispatch@example.com --publish-for vans.example.com",
      "  locsip apps add shop --as shop@example.com --sink https://shop.example.com/hooks",
      "  locsip apps list",
      "  locsip apps remove fleet"
    })
public final class AppsCommand extends Subcommand {
  @Command(
      description = {
        "Make an application, and print its token, which is shown only now.",
        "One of that name gets a new token and exactly these options."
      })
  void add(
      @Parameters(paramLabel = "NAME", description = "Such as fleet.") String name,
      @Option(
              names = "--as",
              required = true,
              paramLabel = "WATCHER",
              description = "Whom the Targets' rules take it for.")
          String uri,
      @Option(
              names = "--publish-for",
              paramLabel = "DOMAIN",
              description =
                  "It may send fixes, and issue tracker tokens, for this domain. May be repeated.")
          @Nullable List<String> publishFor,
      @Option(
              names = "--sink",
              paramLabel = "URL-PREFIX",
              description = "Its webhooks may go to URLs under this. May be repeated.")
          @Nullable List<String> sink,
      @Option(names = "--token-only", description = "Print the token alone, for a script.")
          boolean tokenOnly) {
    UserId watcher =
        settings()
            .users()
            .parse(Users.withScheme(uri))
            .orElseThrow(
                () -> new Failure(uri + " is no watcher: write bob@example.com or +15550100"));
    List<String> domains = Objects.requireNonNullElse(publishFor, List.of());
    List<String> sinks = sink == null ? List.of() : sink.stream().map(AppsCommand::prefix).toList();
    try {
      Applications applications = applications();
      List<Application> old =
          applications.list().stream().filter(it -> it.name().equals(name)).toList();
      String token = applications.add(name, watcher, domains, sinks, Instant.now());
      audit(
          data(),
          new AuditLine(old.isEmpty() ? "application-add" : "application-change")
              .with("application", name)
              .with("watcher", watcher)
              .withAll("publish-for", domains)
              .withAll("sinks", sinks));
      if (tokenOnly) {
        out().println(token);
      } else {
        explain(name, token, watcher, old);
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private void explain(String name, String token, UserId watcher, List<Application> old) {
    out().println("The token of " + name + " is " + token);
    out().println("It is shown only now." + (old.isEmpty() ? "" : " The earlier one is revoked."));
    if (old.stream().anyMatch(it -> !it.watcher().equals(watcher))) {
      out().println("The watcher has changed, so its subscriptions end.");
    }
    out().println("It sees what the Targets' rules grant " + watcher + ". Try:");
    out()
        .printf(
            "  curl -H 'Authorization: Bearer %s' %s%n",
            token, settings().localUrl("/api/v1/subscriptions"));
  }

  @Command(description = "List the applications, one on each line.")
  void list() {
    try {
      List<Application> all = applications().list();
      for (Application each : all) {
        StringBuilder line = new StringBuilder(each.name() + " --as " + each.watcher());
        each.domains().forEach(domain -> line.append(" --publish-for ").append(domain));
        each.sinks().forEach(prefix -> line.append(" --sink ").append(prefix));
        out().println(line);
      }
      if (all.isEmpty()) {
        err().println("There are no applications in " + place());
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  @Command(
      description = {
        "Remove an application, end its subscriptions and withdraw its fixes.",
        "Its watcher's fences and the tracker tokens that it issued stay."
      })
  void remove(@Parameters(paramLabel = "NAME", description = "As listed.") String name) {
    try {
      if (!applications().remove(name, Instant.now())) {
        throw new Failure("there is no application " + name + " in " + place());
      }
      audit(data(), new AuditLine("application-remove").with("application", name));
      out().println("Removed " + name + " from " + place());
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** A query may hold a secret, and a prefix is listed and audited. */
  private static String prefix(String text) {
    return HttpUrl.parse(text)
        .map(HttpUrl::uri)
        .filter(url -> url.getRawQuery() == null)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "--sink must be like https://shop.example.com/hooks, without a user or a query"))
        .toString();
  }

  private Settings settings() {
    return new SettingSources(context()).checked(Settings.all());
  }

  private Applications applications() {
    return new Applications(data(), new SettingSources(context()).database());
  }

  private String place() {
    return new SettingSources(context()).database() == null ? data().toString() : "PostgreSQL";
  }

  private Path data() {
    return new SettingSources(context()).dataFolder();
  }

  private Failure unusable(IOException cause) {
    return Failure.of("cannot use the applications in " + place(), cause);
  }
}
