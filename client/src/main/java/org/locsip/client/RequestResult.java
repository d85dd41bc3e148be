package org.locsip.client;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.sip.header.WarningHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.Outcome;

/**
 * How a request ended.
 *
 * @param status 0 if there was no response
 * @param text such as {@code 403 Forbidden (the rules do not admit this watcher)}
 */
record RequestResult(int status, String text, @Nullable SIPMessage message) {

  /** For what has succeeded without a response of its own. */
  static final RequestResult OK = new RequestResult(200, "", null);

  static RequestResult of(Outcome outcome) {
    return outcome instanceof Outcome.Answered answered
        ? of(answered.response())
        : none(((Outcome.Failed) outcome).cause());
  }

  private static RequestResult of(SIPResponse response) {
    String text = response.getStatusCode() + " " + response.getReasonPhrase();
    if (response.getHeader(WarningHeader.NAME) instanceof WarningHeader warning) {
      text += " (" + warning.getText() + ")";
    }
    return new RequestResult(response.getStatusCode(), text.replaceAll("\\p{Cc}", " "), response);
  }

  static RequestResult none(String why) {
    return new RequestResult(0, why, null);
  }

  boolean isOk() {
    return status / 100 == 2;
  }

  boolean isChallenge() {
    return status == 401 || status == 407;
  }

  /** Whether the same request may well succeed later. */
  boolean isTemporary() {
    return switch (status) {
      case 0, 408, 480 -> true;
      // Busy, as a Home Subscription Agent is at a user's limit (RFC 3261 21.4.24 and 21.6.1).
      case 486, 600 -> header("Retry-After").isPresent();
      default -> status / 100 == 5 && status != 501;
    };
  }

  List<String> headers(String name) {
    return message == null ? List.of() : HeaderValues.all(message, name);
  }

  Iterator<?> parsedHeaders(String name) {
    return message == null ? Collections.emptyIterator() : message.getHeaders(name);
  }

  Optional<String> header(String name) {
    return headers(name).stream().findFirst();
  }

  /** The number that a header starts with, held to 30 years. */
  Optional<Duration> seconds(String name) {
    return header(name)
        .map(value -> value.replaceFirst("(?s)\\D.*", ""))
        .filter(digits -> !digits.isEmpty())
        .map(
            digits ->
                Duration.ofSeconds(digits.length() > 9 ? 999_999_999 : Long.parseLong(digits)));
  }

  Duration retryAfter() {
    return seconds("Retry-After").orElse(Duration.ZERO);
  }

  /** Waits for the answer to a request, and throws unless it is a 2xx. */
  static RequestResult awaitOk(CompletableFuture<RequestResult> sent)
      throws LocationException, InterruptedException {
    RequestResult answer = UserAgent.await(sent);
    if (!answer.isOk()) {
      throw new LocationException(answer.status, answer.text);
    }
    return answer;
  }
}
