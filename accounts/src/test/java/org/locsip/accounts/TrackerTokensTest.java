package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.TrackerTokens.Issued;
import org.locsip.accounts.TrackerTokens.Token;
import org.locsip.location.identity.UserId;

class TrackerTokensTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final UserId NUMBER = new UserId("tel:+15550100;ext=1");
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");

  @TempDir Path data;

  private TrackerTokens tokens() {
    return new TrackerTokens(data);
  }

  @Test
  void aTokenStandsForItsTargetInAnyCase() throws IOException {
    String alices = tokens().issue(ALICE, NOW);
    String numbers = tokens().issue(NUMBER, NOW.plusSeconds(1));
    assertThat(tokens().verify(alices).map(Token::target)).contains(ALICE);
    assertThat(tokens().verify(" " + numbers.toUpperCase(Locale.ROOT) + "\n").map(Token::target))
        .contains(NUMBER);
    assertThat(tokens().list())
        .containsExactly(new Issued(ALICE, NOW), new Issued(NUMBER, NOW.plusSeconds(1)));
  }

  @Test
  void noOtherTextIsAValidToken() throws IOException {
    String alices = tokens().issue(ALICE, NOW);
    String numbers = tokens().issue(NUMBER, NOW);
    String crossed = alices.substring(0, 12) + numbers.substring(12);
    for (String wrong : List.of("", ALICE.uri(), alices.substring(1), alices + "0", crossed)) {
      assertThat(tokens().verify(wrong)).as(wrong).isEmpty();
    }
  }

  @Test
  void aNewTokenOrARevocationEndsTheOldOne() throws IOException {
    TrackerTokens server = tokens();
    String first = tokens().issue(ALICE, NOW);
    assertThat(server.verify(first)).isPresent();
    String second = tokens().issue(ALICE, NOW);
    assertThat(server.verify(first)).isEmpty();
    assertThat(server.verify(second)).isPresent();
    assertThat(tokens().revoke(ALICE, NOW)).isTrue();
    assertThat(server.verify(second)).isEmpty();
    assertThat(tokens().revoke(ALICE, NOW)).isFalse();
    assertThat(tokens().list()).isEmpty();
  }

  @Test
  void theDatabaseHoldsNoSecret() throws IOException {
    String token = tokens().issue(ALICE, NOW);
    assertThat(data.resolve("trackers").resolve(H2Storage.FILE))
        .content(StandardCharsets.ISO_8859_1)
        .contains(ALICE.uri())
        .doesNotContain(token.substring(12));
  }
}
