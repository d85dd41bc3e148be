package org.locsip.console.me;

import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.TrackerTokens;
import org.locsip.console.api.ApiException;
import org.locsip.location.identity.UserId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The tokens with which a subscriber's tracker app reports. */
record OwnTracker(TrackerTokens tokens, InstantSource clock) {
  private static final Logger AUDIT = LoggerFactory.getLogger(AuditLine.LOGGER);

  /** Every node holds a revoked token in memory, until its fix has expired. */
  static final int MAX_REVOKED = 50;

  /** Only the browser knows the {@code server}'s URL in front of any proxy. */
  record Request(@Nullable String server) {}

  /** A new token, which cannot be shown again. */
  record Issued(String token, List<AppSetup> apps, List<TrackerTokens.Issued> tokens) {}

  List<TrackerTokens.Issued> list(Person me) throws IOException {
    return tokens.list().stream().filter(issued -> me.uris().contains(issued.target())).toList();
  }

  /** It replaces the one under the URI that has logged in. */
  Issued issue(Person me, Request request, String address) throws IOException {
    String server = request.server();
    if (server == null || !server.matches("https?://[\\w.:\\[\\]-]{1,200}")) {
      throw new ApiException(400, "The server is an origin, such as https://ls.example.com.");
    }
    UserId user = me.user();
    if (tokens.revoked().stream().filter(it -> it.target().equals(user)).count() >= MAX_REVOKED) {
      throw new ApiException(
          429, "You have made too many codes lately. Ask your provider for one.");
    }
    boolean replaced = tokens.find(user).isPresent();
    String token = tokens.issue(user, clock.instant());
    audit(new AuditLine("token-issue").with("target", user).with("replaced", replaced), address);
    return new Issued(
        token,
        List.of(AppSetup.ownTracks(server, token), AppSetup.traccar(server, token)),
        list(me));
  }

  List<TrackerTokens.Issued> revoke(Person me, Predicate<UserId> which, String address)
      throws IOException {
    Set<UserId> uris = me.uris().stream().filter(which).collect(Collectors.toSet());
    for (UserId user : tokens.revoke(uris, clock.instant())) {
      audit(new AuditLine("token-revoke").with("target", user), address);
    }
    return list(me);
  }

  private static void audit(AuditLine line, String address) {
    AUDIT.info(line.with("via", "me").with("from", address).toString());
  }
}
