package org.locsip.cli.rules;

import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.locsip.cli.common.Failure;
import org.locsip.cli.config.LocalLogin;
import org.locsip.cli.sip.ServerOptions;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.settings.HttpSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;

/** The pairs of SIP and tel URIs, which only the running server has. */
public final class ServerPairs implements AutoCloseable {
  public static final List<Setting<?>> SETTINGS =
      List.of(Settings.DATA, HttpSettings.HTTP_BIND, Settings.HTTP_PORT, Settings.LOCAL_DOMAINS);

  private static final HttpLimits LIMITS = HttpLimits.DEFAULT.withTimeout(Duration.ofSeconds(30));

  /**
   * A Target's other URI.
   *
   * @param basis {@code operator}, {@code registration} or {@code publication}
   */
  public record Alias(UserId uri, String basis, Instant until) {
    public boolean isByOperator() {
      return basis.equals("operator");
    }

    public String describe(UserId of) {
      return "%s and %s are one Target, %s."
          .formatted(
              of,
              uri,
              isByOperator()
                  ? "until they are unpaired"
                  : "by a " + basis + " that lasts until " + until.truncatedTo(ChronoUnit.SECONDS));
    }
  }

  private final Settings settings;
  private final LocalLogin local;
  private final QueryClient server;

  public ServerPairs(Settings settings, LocalLogin local) {
    this.settings = settings;
    this.local = local;
    server =
        new QueryClient(
            new QueryClient.Address(settings.localUrl("/pairs/"), local.forHttp(), null), LIMITS);
  }

  public Settings settings() {
    return settings;
  }

  public Optional<Alias> find(UserId user) throws InterruptedException {
    return aliasIn(post("find", user, ""));
  }

  /** False if either is paired with a third. */
  public boolean pair(UserId sip, UserId tel) throws InterruptedException {
    QueryClient.Answer answer = post("pair", sip, "&tel=" + PercentEncoding.encode(tel.uri(), ""));
    return answer.status() != 409 && aliasIn(answer).map(Alias::uri).equals(Optional.of(tel));
  }

  /** The pair that it has afterwards, if a request has made one at once. */
  public Optional<Alias> unpair(UserId user) throws InterruptedException {
    return aliasIn(post("unpair", user, ""));
  }

  private Optional<Alias> aliasIn(QueryClient.Answer answer) {
    String line = answer.content().text().lines().findFirst().orElse("");
    if (answer.status() != 200) {
      throw new Failure(
          switch (answer.status()) {
            case 401 -> local.whyRefused();
            case 400, 429, 503 -> line;
            default -> "the server answered " + answer.status() + "; is LOCSIP_HTTP_PORT its port?";
          });
    }
    String[] words = line.split(" ", -1);
    return words.length != 3
        ? Optional.empty()
        : Optional.of(new Alias(new UserId(words[0]), words[1], Instant.parse(words[2])));
  }

  private QueryClient.Answer post(String action, UserId user, String more)
      throws InterruptedException {
    URI url =
        settings.localUrl(
            "/pairs/" + action + "?uri=" + PercentEncoding.encode(user.uri(), "") + more);
    try {
      return server.post(url, "text/plain", new byte[0], LIMITS.timeout()).get();
    } catch (ExecutionException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof ConnectException) {
          throw new Failure(
              "cannot connect to " + url.getAuthority() + ServerOptions.IS_IT_RUNNING, e);
        }
      }
      throw new Failure("no answer from " + url.getAuthority(), e);
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
