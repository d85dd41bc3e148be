package org.locsip.cli.accounts;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.admin.ApplicationRequests.AddApplication;
import org.locsip.admin.ApplicationRequests.ListApplications;
import org.locsip.admin.ApplicationRequests.RemoveApplication;
import org.locsip.cli.config.AdminCommand;
import org.locsip.cli.config.ServerConnection;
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
public final class AppsCommand extends AdminCommand {
  public AppsCommand() {
    super("applications");
  }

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
          boolean tokenOnly)
      throws InterruptedException {
    List<String> domains = Objects.requireNonNullElse(publishFor, List.of());
    List<String> sinks = Objects.requireNonNullElse(sink, List.of());
    try (ServerConnection server = connect()) {
      List<String> lines = run(server, new AddApplication(name, uri, domains, sinks));
      String token = lines.get(0);
      if (tokenOnly) {
        out().println(token);
        return;
      }
      lines.stream().skip(1).forEach(out()::println);
      out()
          .printf(
              "  curl -H 'Authorization: Bearer %s' %s%n",
              token, server.login().url("/api/v1/subscriptions"));
    }
  }

  @Command(description = "List the applications, one on each line.")
  void list() throws InterruptedException {
    print(new ListApplications());
  }

  @Command(
      description = {
        "Remove an application, end its subscriptions and withdraw its fixes.",
        "Its watcher's fences and the tracker tokens that it issued stay."
      })
  void remove(@Parameters(paramLabel = "NAME", description = "As listed.") String name)
      throws InterruptedException {
    print(new RemoveApplication(name));
  }
}
