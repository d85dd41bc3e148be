package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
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
  void aTokenThatWasIssuedWithAFinalDotIsTheSameTargets() throws IOException {
    UserId dotted = new UserId(ALICE.uri() + ".");
    String replaced = tokens().issue(dotted, NOW);
    assertThat(tokens().verify(replaced).map(Token::target)).contains(ALICE);
    tokens().issue(ALICE, NOW);
    assertThat(tokens().verify(replaced)).isEmpty();

    tokens().issue(dotted, NOW);
    assertThat(tokens().revoke(ALICE, NOW)).isTrue();
    assertThat(tokens().list()).isEmpty();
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
  void theFileHoldsNoSecretAndAdmitsNobodyOnceDamaged() throws IOException {
    String token = tokens().issue(ALICE, NOW);
    Path file;
    try (Stream<Path> files = Files.list(data.resolve("trackers"))) {
      file = files.findFirst().orElseThrow();
    }
    assertThat(file).content().doesNotContain(token.substring(12));
    Files.writeString(file, Files.readString(file).replace("alice", "carol"));
    assertThat(tokens().verify(token)).isEmpty();
    Files.writeString(file, "");
    assertThat(tokens().verify(token)).isEmpty();
  }
}
