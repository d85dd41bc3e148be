package org.locsip.api.http;

import java.io.IOException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.locsip.accounts.Application;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;

/** An admitted request. */
public final class Call {
  /** Checks the request's token, and throws a {@link Problem} if it is wrong. */
  @FunctionalInterface
  public interface Login {
    Application check() throws IOException;
  }

  private final Login login;
  private final Application application;
  private final byte[] body;
  private final String address;
  private final Executor workers;
  private final OpenWaits waits;

  /** The token is checked again, as it may have been revoked while the body arrived. */
  Call(Login login, byte[] body, String address, Executor workers, OpenWaits waits)
      throws IOException {
    this.login = login;
    this.application = login.check();
    this.body = body;
    this.address = address;
    this.workers = workers;
    this.waits = waits;
  }

  public Application application() {
    return application;
  }

  /** Empty if it has none. */
  public byte[] body() {
    return body;
  }

  public String address() {
    return address;
  }

  /** Where to go on after the engine's answer, since the engine's threads serve the Targets. */
  public Executor workers() {
    return workers;
  }

  /**
   * The engine's answer, on one of the {@link #workers}. It fails with a {@link Problem} for a
   * refusal, and also if the token has been revoked during the wait.
   */
  public <T extends Message> CompletionStage<T> expect(
      Class<T> type, CompletionStage<Message> answer) {
    return waits
        .until(answer)
        .thenApplyAsync(
            message -> {
              try {
                login.check();
              } catch (IOException e) {
                throw Problem.of(e);
              }
              if (message instanceof Refused refusal) {
                throw Problem.of(refusal);
              }
              return type.cast(message);
            },
            workers);
  }
}
