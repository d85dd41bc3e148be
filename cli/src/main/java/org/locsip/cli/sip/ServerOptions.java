package org.locsip.cli.sip;

import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.LocalSecret;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.InputFile;
import org.locsip.cli.config.LocalLogin;
import org.locsip.cli.config.ServerConnection;
import org.locsip.cli.config.SettingSources;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpClients;
import picocli.CommandLine.Option;

/** How a command reaches the server over SIP. */
public class ServerOptions {
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  /** A command that is killed leaves its subscription behind for this long. */
  static final Duration EXPIRES = Duration.ofMinutes(2);

  private record SipLogin(
      String username, String password, @Nullable String host, int port, boolean tls) {}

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
      description = "Log in with this Digest password, at the server or at that proxy.")
  private @Nullable Path passwordFile;

  private String ifChallenged = "check --password-file";

  LocationClient.Builder client(CommandContext context, String identity)
      throws InterruptedException {
    SettingSources settings = new SettingSources(context);
    if (settings.isRemote() && passwordFile == null) {
      return asOperator(context, identity);
    } else if (settings.isRemote() && server == null) {
      throw new Failure("with LOCSIP_SERVER_URL, --password-file also needs --server");
    }
    String uri =
        server == null ? uri(localAddress(settings), settings.get(Settings.SIP_PORT)) : server;
    LocationClient.Builder client = builder(uri, identity);
    if (passwordFile != null) {
      String password = InputFile.readPassword(context.folder().resolve(passwordFile));
      String user = identity.replaceFirst("^\\w+:", "").replaceFirst("@.*", "");
      return identity.startsWith("tel:")
          ? client.credentials(user, password)
          : client.login(user, password);
    }
    if (server == null || isOnThisMachine(server, settings)) {
      LocalLogin login = LocalLogin.in(settings.dataFolder());
      login.secret().ifPresent(secret -> client.credentials(LocalSecret.USER, secret));
      ifChallenged = login.whyRefused();
    } else {
      ifChallenged = "give an account's password with --password-file";
    }
    return client;
  }

  /** The server gives an operator a SIP login for one identity, over HTTPS. */
  private LocationClient.Builder asOperator(CommandContext context, String identity)
      throws InterruptedException {
    try (ServerConnection remote = ServerConnection.open(context)) {
      SipLogin login =
          remote.call(
              "POST", "sip-logins/" + PercentEncoding.encode(identity, ""), null, SipLogin.class);
      String host = Objects.requireNonNullElse(login.host(), remote.login().base().getHost());
      String own =
          "sip:%s:%d;transport=%s"
              .formatted(
                  host.matches("[^\\[].*:.*") ? "[" + host + "]" : host,
                  login.port(),
                  login.tls() ? "tls" : "tcp");
      String uri = server == null ? own : server;
      ifChallenged = "the operator's login holds only at the node of LOCSIP_SERVER_URL";
      LocationClient.Builder client =
          builder(uri, identity).credentials(login.username(), login.password());
      return uri.matches("(?i)sips:.*|.*;transport=tls.*")
          ? client.tls(HttpClients.trusting(remote.login().caFile()))
          : client;
    }
  }

  private static LocationClient.Builder builder(String uri, String identity) {
    return LocationClient.builder(uri.matches("(?i)sips?:.*") ? uri : "sip:" + uri, identity)
        .timeout(TIMEOUT)
        .expires(EXPIRES);
  }

  /** Another host could relay our server's challenge to us, and log in there with our answer. */
  private static boolean isOnThisMachine(String server, SettingSources settings) {
    String host = server.replaceFirst("(?i)^sips?:", "").replaceFirst("(:\\d+)?(;.*)?$", "");
    String bound = HumanText.hostPort(localAddress(settings), 0).replaceFirst(":0$", "");
    return host.matches("(?i)localhost|127(\\.\\d+){3}|\\[[0:]*:1]") || host.equals(bound);
  }

  /** Over TCP, a server that is not running shows at once. */
  public static String uri(InetAddress address, int port) {
    return "sip:" + HumanText.hostPort(address, port) + ";transport=tcp";
  }

  static InetAddress localAddress(SettingSources settings) {
    InetAddress bind = settings.get(Settings.BIND);
    return bind.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bind;
  }

  /** {@code what} is such as {@code locate sip:alice@example.com}. */
  Failure cannot(String what, LocationException cause) {
    String reason = String.valueOf(cause.getMessage());
    String hint = "";
    if (reason.startsWith("cannot connect")) {
      hint = ServerConnection.IS_IT_RUNNING;
    } else if (cause.status() == 403 && reason.contains("rules")) {
      hint = "; see locsip rules explain";
    } else if (cause.status() == 401 || cause.status() == 407) {
      hint = "; " + ifChallenged;
    }
    return new Failure("cannot " + what + ": " + reason + hint, cause);
  }
}
