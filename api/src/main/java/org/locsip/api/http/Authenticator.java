package org.locsip.api.http;

import jakarta.ws.rs.core.Response.Status;
import java.io.IOException;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.accounts.Applications;
import org.locsip.accounts.LoginThrottle;

/**
 * Finds the application of a request. An address that keeps sending wrong tokens is told to wait. A
 * right token always passes: it cannot be guessed, and others may share its proxy's address.
 */
final class Authenticator {
  private final Applications applications;

  /** Not the passwords' own, or a program with an old token would lock its users out. */
  private final LoginThrottle throttle;

  Authenticator(Applications applications, InstantSource clock) {
    this.applications = applications;
    throttle = new LoginThrottle(clock);
  }

  Application authenticate(String address, @Nullable String authorization) throws IOException {
    String token = Credentials.token(authorization);
    if (token == null) {
      throw new Problem(
          Status.UNAUTHORIZED, "send the token of locsip apps add as Authorization: Bearer TOKEN");
    }
    Optional<Application> application = applications.verify(token);
    if (application.isPresent()) {
      return application.get();
    }
    try {
      throttle.attempt(address, null, () -> application, Optional::isPresent);
    } catch (LoginThrottle.ThrottledException e) {
      throw new Problem(Status.TOO_MANY_REQUESTS, "too many wrong tokens", e.delay());
    }
    throw new Problem(Status.UNAUTHORIZED, "the token is unknown or revoked");
  }
}
