package org.locsip.client.command;

import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.settings.Settings;
import picocli.CommandLine.Option;

/** How a command reaches the server over SIP. */
final class ServerOptions {
  static final String IS_IT_RUNNING = "; is the server running? locsip serve starts it";

  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  /** A command that is killed leaves its subscription behind for this long. */
  static final Duration EXPIRES = Duration.ofMinutes(2);

  @Option(
      names = "--server",
      paramLabel = "URI",
      order = 90,
      description =
          "A server or proxy, such as sip:ls.example.com:5060. By default the one that the settings describe.")
  private @Nullable String server;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      order = 91,
      description = "Register at that proxy with this Digest password.")
  private @Nullable Path passwordFile;

  LocationClient.Builder client(Surroundings surroundings, String identity) {
    String uri = server == null ? local(new SettingSources(surroundings)) : server;
    LocationClient.Builder client =
        LocationClient.builder(uri.matches("(?i)sips?:.*") ? uri : "sip:" + uri, identity)
            .timeout(TIMEOUT)
            .expires(EXPIRES);
    if (passwordFile != null) {
      byte[] saved = InputFile.read(surroundings.folder().resolve(passwordFile), "a password", 1);
      String password = Text.decode(saved).lines().findFirst().orElse("");
      client.login(identity.replaceFirst("^\\w+:", "").replaceFirst("@.*", ""), password);
    }
    return client;
  }

  /** Over TCP, a server that is not running shows at once. */
  static String uri(InetAddress address, int port) {
    return "sip:" + Words.hostPort(address, port) + ";transport=tcp";
  }

  static InetAddress localAddress(SettingSources settings) {
    InetAddress bind = settings.get(Settings.BIND);
    return bind.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bind;
  }

  /** {@code what} is such as {@code locate sip:alice@example.com}. */
  static Failure cannot(String what, LocationException cause) {
    String reason = String.valueOf(cause.getMessage());
    String hint = "";
    if (reason.startsWith("cannot connect")) {
      hint = IS_IT_RUNNING;
    } else if (cause.status() == 403 && reason.contains("rules")) {
      hint = "; see locsip rules explain";
    } else if (cause.status() == 401 || cause.status() == 407) {
      hint = "; check --password-file";
    }
    return new Failure("cannot " + what + ": " + reason + hint, cause);
  }

  private static String local(SettingSources settings) {
    return uri(localAddress(settings), settings.get(Settings.SIP_PORT));
  }
}
