package org.locsip.console.api;

import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** An HTTP error, with a sentence that the page shows. */
public final class ApiException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int TIMEOUT_SECONDS = 15;

  final int status;

  public ApiException(int status, String sentence) {
    super(sentence, null, false, false);
    this.status = status;
  }

  /**
   * Waits for another part of the server, and refuses with 503 if that fails.
   *
   * @param failure what could not be done, such as "The rules cannot be read"
   */
  public static <T> T await(CompletionStage<T> work, String failure) {
    try {
      return work.toCompletableFuture().get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw cause instanceof ApiException refusal
          ? refusal
          : new ApiException(503, failure + ": " + cause.getMessage() + ".");
    } catch (TimeoutException e) {
      throw new ApiException(503, failure + ": no answer came in " + TIMEOUT_SECONDS + " s.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ApiException(503, failure + ": the server is stopping.");
    }
  }
}
