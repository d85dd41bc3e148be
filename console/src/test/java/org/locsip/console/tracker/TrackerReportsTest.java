package org.locsip.console.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.TrackerTokens;
import org.locsip.enablers.tracker.App;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.model.Outcome;

class TrackerReportsTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");

  private final List<UserId> reported = new ArrayList<>();
  private final CompletableFuture<Outcome> stored = new CompletableFuture<>();
  private TrackerReports reports;
  private String token;

  @BeforeEach
  void issueAToken(@TempDir Path data) throws IOException {
    TrackerTokens tokens = new TrackerTokens(data);
    token = tokens.issue(ALICE, Instant.EPOCH);
    reports =
        new TrackerReports(
            tokens,
            new PidfReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH)),
            Clock.systemUTC(),
            (verified, fix) -> {
              reported.add(verified.target());
              return stored;
            });
  }

  private CompletableFuture<TrackerResponse> handle(String query, String authorization)
      throws IOException {
    return reports.handle(App.TRACCAR, query, new byte[0], authorization).toCompletableFuture();
  }

  @Test
  void theAnswerWaitsUntilTheFixIsStored() throws IOException {
    CompletableFuture<TrackerResponse> reply = handle("lat=1&lon=2&id=" + token, null);
    assertThat(reported).containsExactly(ALICE);
    assertThat(reply).isNotDone();
    stored.complete(new Outcome.Published(Duration.ofHours(1), "tag"));
    assertThat(reply).isCompletedWithValue(TrackerResponse.STORED);
  }

  @Test
  void aFixThatIsNotStoredIsToBeSentAgain() throws IOException {
    stored.complete(Outcome.Refused.OVERLOADED);
    TrackerResponse reply = handle("lat=1&lon=2&id=" + token, null).join();
    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.retryAfter()).isPositive();
    assertThat(
            TrackerResponse.of(
                    new Outcome.Refused(Outcome.Refused.Kind.UNKNOWN_SUBSCRIPTION, "away"))
                .status())
        .isEqualTo(503);
  }

  @Test
  void nothingIsReportedWithoutATokenOrAPossibleFix() throws IOException {
    for (String authorization : List.of("Basic", "Basic !", "Basic YTpi", "Digest " + token)) {
      assertThat(handle("lat=1&lon=2&id=" + ALICE, authorization))
          .isCompletedWithValue(TrackerResponse.UNAUTHORIZED);
    }
    assertThat(handle("lat=95&lon=2&id=" + token, null).join().status()).isEqualTo(400);
    assertThat(reported).isEmpty();
  }
}
