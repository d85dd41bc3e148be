package org.locsip.cli.config;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.LocalSecret;
import org.locsip.cli.common.Failure;
import org.locsip.xcap.Xdms;

/**
 * How a command proves itself to the server on this machine. Without the secret it still tries,
 * since the server may trust its address.
 *
 * @param whyRefused what to tell the user if the server answers 401
 */
public record LocalLogin(Optional<String> secret, String whyRefused) {
  private static final String ADVICE = "set LOCSIP_DATA to the server's data folder";

  public static LocalLogin in(Path data) {
    Path file = LocalSecret.file(data).toAbsolutePath().normalize();
    try {
      return new LocalLogin(
          Optional.of(LocalSecret.read(data)),
          "the secret in " + file + " is not this server's: " + ADVICE);
    } catch (IOException e) {
      String cause = Failure.of("cannot read the server's secret in " + file, e).getMessage();
      return new LocalLogin(Optional.empty(), cause + "; " + ADVICE + ", and run as its user");
    }
  }

  public Xdms.@Nullable Login forHttp() {
    return secret.map(password -> new Xdms.Login(LocalSecret.USER, password)).orElse(null);
  }

  /** Leaves the secret out. */
  @Override
  public String toString() {
    return whyRefused;
  }
}
