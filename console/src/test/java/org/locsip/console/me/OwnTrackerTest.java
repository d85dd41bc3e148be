package org.locsip.console.me;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.TrackerTokens;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.TargetReport;

class OwnTrackerTest {
  private static final OwnTracker.Request HERE = new OwnTracker.Request("https://ls.example.com");
  private static final Person ALICE = person("sip:alice@example.com");
  private static final Person BOB = person("sip:bob@example.com");

  private OwnTracker tracker;

  @BeforeEach
  void open(@TempDir Path data) {
    tracker = new OwnTracker(new TrackerTokens(data), InstantSource.system());
  }

  @Test
  void eachListsAndRevokesOnlyTheirOwn() throws Exception {
    String bobs = tracker.issue(BOB, HERE, "").token();
    assertThat(tracker.issue(ALICE, HERE, "").tokens()).hasSize(1);
    assertThat(tracker.revoke(ALICE, uri -> true, "")).isEmpty();
    assertThat(tracker.tokens().verify(bobs)).isPresent();
  }

  @Test
  void aRefusedRequestLeavesTheLastTokenValid() throws Exception {
    String last = "";
    for (int i = 0; i <= OwnTracker.MAX_REVOKED; i++) {
      last = tracker.issue(ALICE, HERE, "").token();
    }
    assertThatThrownBy(() -> tracker.issue(ALICE, HERE, "")).hasMessageContaining("too many");
    assertThatThrownBy(() -> tracker.issue(ALICE, new OwnTracker.Request("javascript:1"), ""))
        .hasMessageContaining("an origin");
    assertThat(tracker.tokens().verify(last)).isPresent();
  }

  private static Person person(String uri) {
    return new Person(List.of(new TargetReport(new UserId(uri), null, null, List.of())));
  }
}
