package org.locsip.cli.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.TrackerTokens;
import org.locsip.cli.Run;
import org.locsip.location.identity.UserId;

class TrackersCommandTest {
  private static final String ALICE = "sip:alice@example.com";

  @TempDir Path folder;

  private Run trackers(String... arguments) {
    return Run.of(
        Run.context(folder, Map.of("LOCSIP_HTTP_PORT", "8090")),
        Stream.concat(Stream.of("trackers"), Stream.of(arguments)).toArray(String[]::new));
  }

  @Test
  void saysWhatToTypeIntoEachApp() throws IOException {
    String out = trackers("issue", "sip:alice@EXAMPLE.com", "--url=https://ls.example.com/").out();
    String token = out.lines().findFirst().orElseThrow().replaceFirst(".* ", "");
    assertThat(
            new TrackerTokens(folder.resolve("data"))
                .verify(token)
                .map(TrackerTokens.Token::target))
        .contains(new UserId(ALICE));
    assertThat(out)
        .contains(
            "https://ls.example.com/trackers/traccar",
            "https://ls.example.com/trackers/osmand?id=" + token + "&lat={0}",
            "https://ls.example.com/trackers/owntracks")
        .doesNotContain("revoked");
    assertThat(trackers("issue", ALICE).out())
        .contains("The earlier one is revoked", "http://127.0.0.1:8090/trackers/traccar");
  }

  @Test
  void listsAndRevokes() {
    assertThat(trackers("list").err()).contains("no tokens");
    String token = trackers("issue", ALICE, "--token-only").out().strip();
    assertThat(token).hasSize(36);
    assertThat(trackers("list").out()).startsWith(ALICE + " 20").doesNotContain(token);
    assertThat(trackers("revoke", ALICE).status()).isZero();
    trackers("revoke", ALICE).assertFailed("has no token");
  }

  @Test
  void theSchemeMayBeLeftOff() {
    assertThat(trackers("issue", "alice@example.com").out()).startsWith("The token of " + ALICE);
    assertThat(trackers("issue", "+15550100").out()).startsWith("The token of tel:+15550100");
    assertThat(trackers("revoke", "alice@example.com").out()).contains("the token of " + ALICE);
  }

  @Test
  void namesWhatIsWrongAndIssuesNothing() throws IOException {
    trackers("issue", "alice").assertFailed("alice is no Target");
    trackers("issue", ALICE, "--url", "ls.example.com").assertFailed("--url");
    assertThat(folder).isEmptyDirectory();
    Files.writeString(folder.resolve("data"), "");
    trackers("issue", ALICE).assertFailed("cannot enter the data folder");
  }
}
