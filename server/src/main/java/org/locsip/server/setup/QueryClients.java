package org.locsip.server.setup;

import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import org.locsip.settings.Setting;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;
import org.locsip.xcap.Xdms;

/** Starts the HTTP clients of the positioning systems and the GPM. None connects until it asks. */
final class QueryClients {

  private QueryClients() {}

  /** A password without a user is a bearer token. */
  static QueryClient start(
      ServerContext server,
      URI url,
      String user,
      String password,
      Setting<Optional<Path>> caFile,
      HttpLimits limits) {
    Xdms.Login login = user.isEmpty() && password.isEmpty() ? null : new Xdms.Login(user, password);
    Path trusted = server.settings().get(caFile).orElse(null);
    try {
      return server.keep(new QueryClient(new QueryClient.Address(url, login, trusted), limits));
    } catch (IllegalArgumentException e) {
      // Without a cause, since a failed start shows only the innermost.
      throw new IllegalArgumentException(caFile.variable() + " is wrong: " + e.getMessage());
    }
  }
}
