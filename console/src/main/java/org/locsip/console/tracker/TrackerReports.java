package org.locsip.console.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.InstantSource;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.TrackerTokens;
import org.locsip.accounts.TrackerTokens.Token;
import org.locsip.enablers.tracker.App;
import org.locsip.enablers.tracker.TrackerMessage;
import org.locsip.location.Fix;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Outcome;

/**
 * Authenticates a tracker's request, reads its fix, and passes that to the Target. The token alone
 * decides which Target it is.
 */
record TrackerReports(
    TrackerTokens tokens,
    PidfReader checker,
    InstantSource clock,
    BiFunction<Token, Fix, CompletionStage<Outcome>> notifier) {

  private static final String BASIC = "Basic ";

  CompletionStage<TrackerResponse> handle(
      App app, String query, byte[] body, @Nullable String authorization) throws IOException {
    try {
      TrackerMessage message = TrackerMessage.read(app, query, body);
      Optional<Token> token = verify(message.deviceId());
      if (token.isEmpty()) {
        token = verify(password(authorization));
      }
      if (token.isEmpty()) {
        return CompletableFuture.completedFuture(TrackerResponse.UNAUTHORIZED);
      }
      Optional<Fix> fix = message.fix(checker, clock.instant());
      return fix.isEmpty()
          ? CompletableFuture.completedFuture(TrackerResponse.NO_FIX)
          : notifier.apply(token.get(), fix.get()).thenApply(TrackerResponse::of);
    } catch (InvalidDocumentException e) {
      return CompletableFuture.completedFuture(
          TrackerResponse.invalid(400, String.valueOf(e.getMessage())));
    }
  }

  private Optional<Token> verify(@Nullable String token) throws IOException {
    return token == null ? Optional.empty() : tokens.verify(token);
  }

  /** Of HTTP Basic. The user's name is whatever the app wants it to be. */
  private static @Nullable String password(@Nullable String authorization) {
    if (authorization == null || !authorization.regionMatches(true, 0, BASIC, 0, BASIC.length())) {
      return null;
    }
    try {
      byte[] login = Base64.getDecoder().decode(authorization.substring(BASIC.length()).strip());
      String text = new String(login, UTF_8);
      return text.substring(text.lastIndexOf(':') + 1);
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }
}
