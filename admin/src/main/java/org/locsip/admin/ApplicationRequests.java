package org.locsip.admin;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.locsip.accounts.Application;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;
import org.locsip.xcap.HttpUrl;

/** The requests of {@code locsip apps}. */
public final class ApplicationRequests {
  private ApplicationRequests() {}

  /** Its first line is the token alone. */
  public record AddApplication(
      String name, String watcher, List<String> domains, List<String> sinks)
      implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      UserId user = context.user(watcher, "watcher");
      List<String> prefixes = sinks.stream().map(ApplicationRequests::prefix).toList();
      List<Application> old =
          context.applications().list().stream().filter(it -> it.name().equals(name)).toList();
      String token = context.applications().add(name, user, domains, prefixes, Instant.now());
      context
          .audit()
          .accept(
              new AuditLine(old.isEmpty() ? "application-add" : "application-change")
                  .with("application", name)
                  .with("watcher", user)
                  .withAll("publish-for", domains)
                  .withAll("sinks", prefixes));

      List<String> lines = new ArrayList<>(List.of(token, "The token of " + name + " is " + token));
      lines.add("It is shown only now." + (old.isEmpty() ? "" : " The earlier one is revoked."));
      if (old.stream().anyMatch(it -> !it.watcher().equals(user))) {
        lines.add("The watcher has changed, so its subscriptions end.");
      }
      lines.add("It sees what the Targets' rules grant " + user + ". Try:");
      return lines;
    }
  }

  public record ListApplications() implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws IOException {
      return context.applications().list().stream().map(ApplicationRequests::asOptions).toList();
    }
  }

  public record RemoveApplication(String name) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      if (!context.applications().remove(name, Instant.now())) {
        throw new AdminRefusal("there is no application " + name + " in " + context.place());
      }
      context.audit().accept(new AuditLine("application-remove").with("application", name));
      return List.of("Removed " + name + " from " + context.place());
    }
  }

  private static String asOptions(Application application) {
    StringBuilder line = new StringBuilder(application.name() + " --as " + application.watcher());
    application.domains().forEach(domain -> line.append(" --publish-for ").append(domain));
    application.sinks().forEach(prefix -> line.append(" --sink ").append(prefix));
    return line.toString();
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
}
