package org.locsip.cli.config;

import static org.locsip.settings.CommandSettings.SERVER_CA_FILE;
import static org.locsip.settings.CommandSettings.SERVER_PASSWORD_FILE;
import static org.locsip.settings.CommandSettings.SERVER_URL;
import static org.locsip.settings.CommandSettings.SERVER_USER;

import java.io.Console;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.InputFile;
import org.locsip.cli.common.Text;
import org.locsip.settings.Settings;
import org.locsip.xcap.Xdms;

/**
 * Where the server's HTTP routes are, and how a command logs in there with Digest: by the local
 * secret, or from another machine as an operator.
 *
 * @param account null if the local secret cannot be read
 * @param whyRefused what to tell the user if the server answers 401
 */
public record ServerLogin(
    URI base,
    boolean isRemote,
    Xdms.@Nullable Login account,
    @Nullable Path caFile,
    String whyRefused) {

  static ServerLogin local(Settings settings, Path data) {
    LocalLogin local = LocalLogin.in(data);
    return new ServerLogin(settings.localUrl(""), false, local.forHttp(), null, local.whyRefused());
  }

  static ServerLogin remote(CommandContext context, SettingSources sources) {
    URI base = sources.get(SERVER_URL).orElseThrow();
    String user = sources.get(SERVER_USER);
    if (user.isEmpty()) {
      throw new Failure(
          "%s needs an operator's name in %s"
              .formatted(SERVER_URL.variable(), SERVER_USER.variable()));
    }
    String password =
        sources
            .get(SERVER_PASSWORD_FILE)
            .map(file -> InputFile.readPassword(context.folder().resolve(file)))
            .orElseGet(() -> askPassword(context, user, base));
    return new ServerLogin(
        base,
        true,
        new Xdms.Login(user, password),
        sources.get(SERVER_CA_FILE).map(context.folder()::resolve).orElse(null),
        "%s refuses the login: the password is wrong, or %s is no operator".formatted(base, user));
  }

  public URI url(String path) {
    return URI.create(base + path);
  }

  @SuppressWarnings("SystemConsoleNull") // Java 17 and 25 give null; 22 to 24 give one that works.
  private static String askPassword(CommandContext context, String user, URI base) {
    Console console = context.terminal() ? System.console() : null;
    char[] typed =
        console == null
            ? null
            : console.readPassword("Password of %s at %s: ", Text.oneLine(user), base.getHost());
    if (typed == null) {
      throw new Failure(
          "cannot ask for the password of %s without a terminal: name a file that holds it in %s"
              .formatted(user, SERVER_PASSWORD_FILE.variable()));
    }
    return new String(typed);
  }
}
