package org.locsip.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.accounts.TrackerTokens.Token;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.Cluster;

class TrackerFixesTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final Instant START = Instant.parse("2030-01-31T12:00:00Z");
  private static final Fix FIX = Fix.of(START, new Shape.Point(new Position(48, 16)));

  private final List<Message> calls = new ArrayList<>();
  private final Cluster cluster = new RecordingCluster();
  private CompletableFuture<Message> answer = CompletableFuture.completedFuture(Message.DONE);
  private Instant now = START;
  private TrackerTokens tokens;
  private Applications applications;
  private Token token;

  @BeforeEach
  void issueAToken(@TempDir Path data) throws IOException {
    tokens = new TrackerTokens(data);
    applications = new Applications(data, null);
    token = issue();
  }

  @Test
  void aRevokedTokensFixIsWithdrawnOnce() throws IOException {
    TrackerFixes fixes = start();
    String source = report(fixes, token);
    fixes.withdrawRevoked();
    assertThat(withdrawals()).isEmpty();

    tokens.revoke(ALICE, now);
    fixes.withdrawRevoked();
    fixes.withdrawRevoked();

    assertThat(withdrawals())
        .containsExactly(new TargetMessage.Withdraw(ALICE, List.of("tracker", source)));
  }

  @Test
  void itIsTriedUntilTheTargetsNodeHasStoredIt() throws IOException {
    TrackerFixes fixes = start();
    tokens.revoke(ALICE, now);
    answer = CompletableFuture.failedFuture(new IOException("nobody serves the shard"));
    fixes.withdrawRevoked();
    answer = CompletableFuture.completedFuture(Outcome.Refused.NOT_STORED);
    fixes.withdrawRevoked();
    answer = CompletableFuture.completedFuture(Message.DONE);
    fixes.withdrawRevoked();
    fixes.withdrawRevoked();

    assertThat(withdrawals()).hasSize(3);
  }

  @Test
  void aReportThatFollowsTheWithdrawalIsWithdrawnToo() throws IOException {
    TrackerFixes fixes = start();
    tokens.revoke(ALICE, now);
    fixes.withdrawRevoked();
    report(fixes, token);
    fixes.withdrawRevoked();

    assertThat(withdrawals()).hasSize(2);
  }

  @Test
  void aServerThatWasDownLoadsNeitherThatFixNorOneStoredWithoutItsToken() throws IOException {
    TrackerFixes before = start();
    String replaced = " " + report(before, token);
    String current = " " + report(before, issue());

    assertThat(start().withoutRevoked(List.of(record(" tracker", replaced, current, "sip-tag"))))
        .containsExactly(record(current, "sip-tag"));
  }

  @Test
  void aRevokedTokenIsKeptUntilItsFixHasExpired() throws IOException {
    now = START.plus(Duration.ofDays(400));
    tokens.revoke(ALICE, now);
    now = now.plus(Duration.ofDays(30)).plusSeconds(60);
    start().forgetExpired();
    assertThat(tokens.revoked()).containsExactly(token);

    now = now.plus(Duration.ofDays(1));
    start().forgetExpired();
    assertThat(tokens.revoked()).isEmpty();
  }

  @Test
  void aFixLastsAsLongAsTheOperatorSet() {
    report(start(), token);
    assertThat(((TargetMessage.Located) calls.get(0)).lifetime()).isEqualTo(Duration.ofHours(72));
  }

  private TrackerFixes start() {
    return new TrackerFixes(tokens, applications, cluster, () -> now, Duration.ofHours(72));
  }

  private Token issue() throws IOException {
    return tokens.verify(tokens.issue(ALICE, now)).orElseThrow();
  }

  /** Returns the source that the fix is kept under. */
  private String report(TrackerFixes fixes, Token with) {
    fixes.report(with, FIX);
    return ((TargetMessage.Located) calls.get(calls.size() - 1)).source();
  }

  private List<Message> withdrawals() {
    return calls.stream().filter(TargetMessage.Withdraw.class::isInstance).toList();
  }

  private static TargetRecord record(String... tags) {
    List<Publication> publications = new ArrayList<>();
    for (String tag : tags) {
      publications.add(new Publication(tag, new LocationContent(FIX, List.of()), START, null));
    }
    return new TargetRecord(
        ALICE,
        START,
        publications,
        null,
        List.of(),
        null,
        Map.of(),
        null,
        List.of(),
        List.of(),
        null);
  }

  private final class RecordingCluster implements Cluster {
    @Override
    public boolean serves(int shard) {
      return false;
    }

    @Override
    public CompletionStage<Message> ask(int shard, Message request) {
      calls.add(request);
      return answer;
    }

    @Override
    public CompletionStage<Void> tellAll(Message news) {
      throw new UnsupportedOperationException();
    }
  }
}
