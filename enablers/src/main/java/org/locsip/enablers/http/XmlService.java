package org.locsip.enablers.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlText;
import org.locsip.xcap.QueryClient;
import org.locsip.xcap.QueryClient.Answer;

/** A HELD server, GMLC or GPM: it answers XML queries about Targets at one URL. */
public record XmlService(QueryClient client, QueryMonitor monitor) {

  /** Parses the body of a 2xx answer. */
  @FunctionalInterface
  public interface AnswerReader<T> {
    T read(byte[] answer) throws InvalidDocumentException, NoAnswerException;
  }

  /**
   * Never waits or throws. Every failure is a {@link NoAnswerException}, and is counted and logged.
   */
  public <T> CompletionStage<T> ask(
      UserId target,
      String mediaType,
      Supplier<String> request,
      Duration timeout,
      AnswerReader<T> reader) {
    Instant started = monitor.now();
    return post(mediaType, request, timeout)
        .thenApply(answer -> read(answer, reader))
        .handle(
            (value, failure) -> {
              if (failure == null) {
                monitor.answered(started);
                return value;
              }
              NoAnswerException explained = explain(failure);
              monitor.failed(target, started, explained);
              throw new CompletionException(explained);
            });
  }

  private CompletableFuture<Answer> post(
      String mediaType, Supplier<String> request, Duration timeout) {
    try {
      return client.post(mediaType, (XmlText.DECLARATION + request.get()).getBytes(UTF_8), timeout);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(
          new NoAnswerException(Kind.INVALID, "the query cannot be sent: " + e.getMessage()));
    }
  }

  private static <T> T read(Answer answer, AnswerReader<T> reader) {
    try {
      if (answer.status() / 100 != 2) {
        throw new NoAnswerException(Kind.ERROR, refusal(answer.status()));
      }
      return reader.read(answer.content().body());
    } catch (InvalidDocumentException | IllegalArgumentException e) {
      throw new CompletionException(
          new NoAnswerException(Kind.INVALID, "its answer is invalid: " + e.getMessage()));
    } catch (NoAnswerException e) {
      throw new CompletionException(e);
    }
  }

  private static String refusal(int status) {
    String hint =
        status / 100 == 3
            ? "; redirects are not followed"
            : status == 401 ? "; it wants another login, by Digest or over TLS" : "";
    return "it answered HTTP " + status + hint;
  }

  private static NoAnswerException explain(Throwable failure) {
    Throwable cause = failure.getCause() == null ? failure : failure.getCause();
    if (cause instanceof NoAnswerException known) {
      return known;
    }
    return cause instanceof RuntimeException
        ? new NoAnswerException(Kind.INVALID, "its answer cannot be read: " + cause)
        : new NoAnswerException(Kind.UNREACHABLE, String.valueOf(cause.getMessage()));
  }
}
