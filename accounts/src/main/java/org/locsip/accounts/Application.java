package org.locsip.accounts;

import java.time.Instant;
import java.util.List;
import org.locsip.location.identity.UserId;

/**
 * A program that uses the HTTP API as one watcher.
 *
 * @param id what its subscriptions and fixes belong to. A new token keeps it; a later application
 *     of the same name has another.
 * @param domains those whose Targets it may publish for, and issue tracker tokens for
 * @param sinks the URL prefixes that its webhooks must lie under
 * @param issued when it got its token
 */
public record Application(
    String id,
    String name,
    UserId watcher,
    List<String> domains,
    List<String> sinks,
    Instant issued) {
  public Application {
    domains = List.copyOf(domains);
    sinks = List.copyOf(sinks);
  }

  public boolean publishesFor(UserId target) {
    String domain = target.domain();
    return domain != null && domains.contains(domain);
  }
}
