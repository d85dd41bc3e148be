package org.locsip.cli.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Failure;
import org.locsip.settings.CommandSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;

/**
 * How every command reaches the running server over HTTP: the one on this machine, or with
 * LOCSIP_SERVER_URL another. Open one for each command, since that may ask for a password. Whatever
 * goes wrong is a {@link Failure}. Thread-safe.
 */
public final class ServerConnection implements AutoCloseable {
  public static final String IS_IT_RUNNING = "; is the server running? locsip serve starts it";
  public static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private static final Duration USUAL_WAIT = Duration.ofMinutes(2);
  private static final String JSON = "application/json";
  private static final Gson GSON = new Gson().newBuilder().disableHtmlEscaping().create();
  private static final HttpLimits LIMITS =
      HttpLimits.DEFAULT.withTimeout(LONGEST_WAIT).withMaxBytes(256 << 20);

  /** An outside XDMS is asked directly, with the command's own login for it. */
  private static final List<Setting<?>> OWN_SETTINGS =
      List.of(Settings.XCAP_USER, Settings.XCAP_PASSWORD, Settings.XCAP_CA_FILE);

  private final ServerLogin login;
  private final Map<String, String> known;
  private @Nullable QueryClient client;
  private @Nullable Settings settings;

  private ServerConnection(ServerLogin login, Map<String, String> known) {
    this.login = login;
    this.known = known;
  }

  public static ServerConnection open(CommandContext context) {
    SettingSources sources = new SettingSources(context);
    Map<String, String> known = sources.values(OWN_SETTINGS);
    if (sources.isRemote()) {
      return new ServerConnection(ServerLogin.remote(context, sources), known);
    }
    known.putAll(sources.values(CommandSettings.OF_THE_SERVER));
    return new ServerConnection(
        ServerLogin.local(SettingSources.only(known), sources.dataFolder()), known);
  }

  /** To a server on this machine, whose settings have these values by property name. */
  public static ServerConnection toLocal(Map<String, String> values) {
    Settings settings = SettingSources.only(values);
    return new ServerConnection(ServerLogin.local(settings, settings.get(Settings.DATA)), values);
  }

  public ServerLogin login() {
    return login;
  }

  /** Those of {@link CommandSettings#OF_THE_SERVER}, as the server has them. */
  public synchronized Settings settings() throws InterruptedException {
    if (settings == null) {
      Map<String, String> values = new HashMap<>(known);
      if (login.isRemote()) {
        call("GET", "settings", null, JsonObject.class)
            .asMap()
            .forEach((property, value) -> values.putIfAbsent(property, value.getAsString()));
      }
      settings = SettingSources.only(values);
    }
    return settings;
  }

  /**
   * Calls the console's API.
   *
   * @param route what follows {@code /console/api/}, percent-encoded
   * @param body sent as JSON, or bytes as they are
   */
  public <T> T call(String method, String route, @Nullable Object body, Class<T> result)
      throws InterruptedException {
    return read(send(method, "/console/api/" + route, body), result);
  }

  /** Any route of the server. The answer may have any status. */
  public QueryClient.Answer send(String method, String path, @Nullable Object body)
      throws InterruptedException {
    return send(method, path, body, USUAL_WAIT);
  }

  /** The same, waiting up to {@link #LONGEST_WAIT}. */
  public QueryClient.Answer send(String method, String path, @Nullable Object body, Duration wait)
      throws InterruptedException {
    byte[] bytes =
        body instanceof byte[] raw
            ? raw
            : body == null ? new byte[0] : GSON.toJson(body).getBytes(UTF_8);
    try {
      return client().send(method, login.url(path), JSON, bytes, wait).get();
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw new Failure(
          whyUnreachable(e).orElse(login.base().getAuthority() + ": " + cause.getMessage()), e);
    }
  }

  /** The JSON of a 200. Any other answer fails with the server's reason. */
  public <T> T read(QueryClient.Answer answer, Class<T> result) {
    if (answer.status() != 200) {
      throw new Failure(whyRefused(answer));
    }
    return parse(answer.content().text(), result)
        .orElseThrow(() -> new Failure(login.base() + " is not a locsip server of this release"));
  }

  public String whyRefused(QueryClient.Answer answer) {
    if (answer.status() == 401) {
      return login.whyRefused();
    }
    String text = answer.content().text();
    return parse(text, JsonObject.class)
        .filter(json -> json.has("error"))
        .map(json -> json.get("error").getAsString())
        .or(() -> text.lines().findFirst().filter(line -> line.matches("\\w[^<]{0,300}")))
        .orElse(
            "%s answered %d; is that the server's address, and is the server ready?"
                .formatted(login.base(), answer.status()));
  }

  /** In words, if a request has failed because no connection could be made. */
  public Optional<String> whyUnreachable(Throwable failure) {
    String where = "cannot connect to " + login.base().getAuthority();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ConnectException) {
        return Optional.of(where + (login.isRemote() ? "; is the server running?" : IS_IT_RUNNING));
      } else if (cause instanceof UnknownHostException) {
        return Optional.of(where + ": the name is unknown");
      } else if (cause instanceof SSLException) {
        return Optional.of(
            where
                + (String.valueOf(cause.getMessage()).startsWith("PKIX path building")
                    ? ": its certificate is not trusted; name its CA in LOCSIP_SERVER_CA_FILE"
                    : " by TLS: " + cause.getMessage()));
      }
    }
    return Optional.empty();
  }

  private static <T> Optional<T> parse(String json, Class<T> type) {
    try {
      return Optional.ofNullable(GSON.fromJson(json, type));
    } catch (JsonParseException e) {
      return Optional.empty();
    }
  }

  private synchronized QueryClient client() {
    if (client == null) {
      URI base = login.base();
      client =
          new QueryClient(new QueryClient.Address(base, login.account(), login.caFile()), LIMITS);
    }
    return client;
  }

  @Override
  public synchronized void close() {
    if (client != null) {
      client.close();
    }
  }
}
