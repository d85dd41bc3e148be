package org.locsip.cli.rules;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.config.ServerConnection;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.xcap.QueryClient;

/** The pairs of SIP and tel URIs, which only the running server has. */
public record ServerPairs(ServerConnection server) {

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

  private record Pair(@Nullable String alias, String basis, String until) {}

  public Optional<Alias> find(UserId user) throws InterruptedException {
    return aliasIn(server.send("GET", path(user), null));
  }

  /** False if either is paired with a third. */
  public boolean pair(UserId sip, UserId tel) throws InterruptedException {
    QueryClient.Answer answer =
        server.send("PUT", path(sip) + "/" + PercentEncoding.encode(tel.uri(), ""), null);
    return answer.status() != 409 && aliasIn(answer).map(Alias::uri).equals(Optional.of(tel));
  }

  /** The pair that it has afterwards, if a request has made one at once. */
  public Optional<Alias> unpair(UserId user) throws InterruptedException {
    return aliasIn(server.send("DELETE", path(user), null));
  }

  private static String path(UserId user) {
    return "/console/api/targets/" + PercentEncoding.encode(user.uri(), "") + "/pair";
  }

  private Optional<Alias> aliasIn(QueryClient.Answer answer) {
    Pair pair = server.read(answer, Pair.class);
    return Optional.ofNullable(pair.alias())
        .map(uri -> new Alias(new UserId(uri), pair.basis(), Instant.parse(pair.until())));
  }
}
