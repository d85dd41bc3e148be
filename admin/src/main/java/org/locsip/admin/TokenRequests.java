package org.locsip.admin;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;

/** The requests of {@code locsip trackers}. */
public final class TokenRequests {
  private TokenRequests() {}

  /** Its first line is the token alone. */
  public record IssueToken(String target) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      UserId user = context.user(target, "Target");
      boolean replaces = context.tokens().find(user).isPresent();
      String token = context.tokens().issue(user, Instant.now());
      context
          .audit()
          .accept(new AuditLine("token-issue").with("target", user).with("replaced", replaces));
      return List.of(
          token,
          "The token of " + user + " is " + token,
          "It is shown only now." + (replaces ? " The earlier one is revoked." : ""));
    }
  }

  public record ListTokens() implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws IOException {
      return context.tokens().list().stream().map(it -> it.target() + " " + it.at()).toList();
    }
  }

  public record RevokeToken(String target) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      UserId user = context.user(target, "Target");
      if (!context.tokens().revoke(user, Instant.now())) {
        throw new AdminRefusal(user + " has no token in " + context.place());
      }
      context.audit().accept(new AuditLine("token-revoke").with("target", user));
      return List.of("Revoked the token of " + user);
    }
  }
}
