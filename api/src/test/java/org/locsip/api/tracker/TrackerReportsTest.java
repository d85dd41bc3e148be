package org.locsip.api.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.accounts.TrackerTokens;
import org.locsip.api.tracker.TrackerResponse.Result;
import org.locsip.enablers.tracker.App;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.TraceLine;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.Outcome;

class TrackerReportsTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");

  private final List<UserId> reported = new ArrayList<>();
  private final CompletableFuture<Outcome> stored = new CompletableFuture<>();
  private final List<Double> latitudes = new ArrayList<>();
  private final Tracer tracer = new Tracer(Clock.systemUTC());
  private TrackerReports reports;
  private String token;
  private Outcome heartbeatAnswer =
      new Outcome.Refused(Outcome.Refused.Kind.UNKNOWN_PUBLICATION, "no fix");

  @BeforeEach
  void issueAToken(@TempDir Path data) throws IOException {
    TrackerTokens tokens = new TrackerTokens(data);
    token = tokens.issue(ALICE, Instant.EPOCH);
    reports =
        new TrackerReports(
            tokens,
            new PidfReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH)),
            Clock.systemUTC(),
            tracer,
            (verified, fix) -> {
              if (fix == null) {
                return CompletableFuture.completedFuture(heartbeatAnswer);
              }
              reported.add(verified.target());
              latitudes.add(Geodesy.centroid(fix.shape()).latitude());
              return stored;
            });
  }

  private CompletableFuture<TrackerResponse> handle(String query, String authorization)
      throws IOException {
    return reports
        .handle(App.TRACCAR, query, new RequestBody(), authorization)
        .toCompletableFuture();
  }

  private TrackerResponse post(App app, String query, String text) throws IOException {
    RequestBody body = new RequestBody();
    for (byte each : text.replace('\'', '"').replace("TOKEN", token).getBytes(UTF_8)) {
      body.append(new byte[] {each, 0}, 1);
    }
    return reports
        .handle(app, query.replace("TOKEN", token), body, null)
        .toCompletableFuture()
        .join();
  }

  private TrackerResponse postBatch(int... latitudes) throws IOException {
    StringJoiner batch = new StringJoiner(",", "{'location':[", "],'device_id':'TOKEN'}");
    for (int latitude : latitudes) {
      batch.add(
          "{'timestamp':%d,'coords':{'latitude':%d,'longitude':2}}"
              .formatted(1_600_000_000 + latitude, latitude));
    }
    return post(App.TRACCAR, "", batch.toString());
  }

  @Test
  void theAnswerWaitsUntilTheFixIsStored() throws IOException {
    CompletableFuture<TrackerResponse> reply = handle("lat=1&lon=2&id=" + token, null);
    assertThat(reported).containsExactly(ALICE);
    assertThat(reply).isNotDone();
    stored.complete(new Outcome.Published(Duration.ofHours(1), "tag", false));
    assertThat(reply).isCompletedWithValue(TrackerResponse.ok(List.of(Result.STORED)));
  }

  @Test
  void aTraceSaysWhyAReportWasNotStored() throws IOException {
    NodeQuery.ReadTrace read =
        new NodeQuery.ReadTrace(new NodeQuery.Trace("id", ALICE, false), null, List.of());
    tracer.read(read, List.of());
    post(App.OSMAND, "id=TOKEN&lat=95.5&lon=2", "");
    post(App.OWNTRACKS, "id=TOKEN", "{'_type':'encrypted'}");
    assertThat(tracer.read(read, List.of()).lines())
        .extracting(TraceLine::text)
        .satisfiesExactly(
            line -> assertThat(line).contains("osmand: 200, invalid: ").doesNotContain("95"),
            line -> assertThat(line).endsWith("clear the app's encryption key"));
  }

  @Test
  void aFixThatIsNotStoredIsToBeSentAgain() throws IOException {
    stored.complete(Outcome.Refused.OVERLOADED);
    TrackerResponse reply = handle("lat=1&lon=2&id=" + token, null).join();
    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.retryAfter()).isPositive();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          TRACCAR   | ""                              | id=TOKEN&timestamp=1600000000       | ignored | no_position
          TRACCAR   | id=TOKEN&lat=0&lon=0&accuracy=0 | ""                                  | ignored | zero_position
          OWNTRACKS | id=TOKEN                        | {}                                  | ignored | no_position
          OWNTRACKS | id=TOKEN                        | []                                  | ignored | no_position
          OWNTRACKS | id=TOKEN                        | {'_type':'lwt'}                     | ignored | other_type
          OWNTRACKS | id=TOKEN                        | {'_type':'encrypted'}               | invalid | encrypted
          OSMAND    | id=TOKEN&lat=95&lon=2           | ""                                  | invalid | malformed
          OSMAND    | ""                              | lat=%&lon=2&id=TOKEN                | invalid | malformed
          TRACCAR   | ""                              | {'location':{,'device_id':'TOKEN'}  | invalid | malformed
          """)
  void whatCanNeverBeStoredDoesNotBlockTheAppsQueue(
      App app, String query, String body, String outcome, String cause) throws IOException {
    TrackerResponse reply = post(app, query, body);
    assertThat(reply.status()).isEqualTo(200);
    assertThat(reply.results())
        .extracting(Result::outcome, Result::cause)
        .containsExactly(tuple(outcome, cause));
    assertThat(reply.text()).startsWith(outcome + ": ");
    assertThat(reply.json()).contains(reply.text().strip());
    assertThat(reported).isEmpty();
    assertThat(post(app, query.replace("TOKEN", "x"), body.replace("TOKEN", "x")).status())
        .isEqualTo(401);
  }

  @Test
  void norDoesABodyOverTheLimitOrAFinalRefusal() throws IOException {
    String padding = " ".repeat(RequestBody.MAX_BYTES + 5_000);
    TrackerResponse large = post(App.TRACCAR, "", "{" + padding + "'device_id':'TOKEN'}");
    assertThat(large.status()).isEqualTo(200);
    assertThat(large.text()).contains("over the limit");

    stored.complete(Outcome.Refused.TAKEN);
    assertThat(postBatch(1).status()).isEqualTo(200);
  }

  @Test
  void aBatchIsStoredInTheOrderOfItsTimesAndEachReportIsCounted() throws IOException {
    stored.complete(new Outcome.Published(Duration.ofHours(1), "tag", false));
    TrackerResponse reply = postBatch(3, 95, 1, 2);
    assertThat(latitudes).containsExactly(1.0, 2.0, 3.0);
    assertThat(reply.status()).isEqualTo(200);
    assertThat(reply.results())
        .extracting(Result::outcome)
        .containsExactly("invalid", "stored", "stored", "stored");
  }

  @Test
  void lateFixesAreCountedAsLate() throws IOException {
    stored.complete(new Outcome.Published(Duration.ofHours(1), "tag", true));

    TrackerResponse reply = postBatch(1, 2);

    assertThat(reply.results()).extracting(Result::outcome).containsExactly("late", "late");
    assertThat(reply.text()).startsWith("late: ").endsWith(" (2 reports)\n");
  }

  @Test
  void aHeartbeatIsCountedByWhatBecameOfIt() throws IOException {
    heartbeatAnswer = new Outcome.Published(Duration.ofHours(1), "tag", false);
    assertThat(post(App.OWNTRACKS, "id=TOKEN", "{}").results())
        .extracting(Result::outcome, Result::cause)
        .containsExactly(tuple("renewed", "no_position"));

    heartbeatAnswer = Outcome.Refused.NOT_STORED;
    assertThat(post(App.OWNTRACKS, "id=TOKEN", "{}").status()).isEqualTo(503);
  }

  @Test
  void noFixOfABatchOvertakesOneThatWasNotStored() throws IOException {
    stored.complete(Outcome.Refused.NOT_STORED);
    TrackerResponse reply = postBatch(1, 2);
    assertThat(latitudes).containsExactly(1.0);
    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.results()).extracting(Result::outcome).containsExactly("failed", "failed");
  }

  @Test
  void nothingIsReportedWithoutAToken() throws IOException {
    for (String authorization : List.of("Basic", "Basic !", "Basic YTpi", "Digest " + token)) {
      assertThat(handle("lat=1&lon=2&id=" + ALICE, authorization))
          .isCompletedWithValue(TrackerResponse.UNAUTHORIZED);
    }
    assertThat(reported).isEmpty();
  }
}
