package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;

class ErasuresTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final Instant NOON = Instant.parse("2026-05-01T12:00:00Z");
  private static final Instant EARLIER = NOON.minusSeconds(1);

  @TempDir Path data;

  @Test
  void anUnfinishedOneIsFoundByEitherUriAndAFinishedOneNamesNobody() throws IOException {
    Erasures erasures = new Erasures(data);
    Erasures.Unfinished begun = new Erasures.Unfinished(List.of(ALICE, NUMBER), NOON, "~0123");
    erasures.begin(begun);
    assertThat(erasures.unfinished(NUMBER)).contains(begun);
    assertThat(erasures.outstanding().test(ALICE, EARLIER)).isTrue();

    erasures.finish(begun.person(), NOON);

    assertThat(erasures.outstanding().isEmpty()).isTrue();
    assertThat(erasures.all().test(NUMBER, EARLIER)).isTrue();
    assertThat(erasures.all().test(NUMBER, NOON)).as("a new subscriber's").isFalse();
    assertThat(erasures.all().test(BOB, EARLIER)).isFalse();
    assertThat(allFiles()).doesNotContain("alice", "15550100", "~0123");
  }

  @Test
  void aRestoreRepeatsOnlyThoseThatAreLaterThanTheBackup() throws IOException {
    Erasures backup = new Erasures(data.resolve("backup"));
    Erasures newer = new Erasures(data.resolve("newer"));
    Erasures restored = new Erasures(data.resolve("restored"));
    backup.finish(List.of(BOB), NOON);
    newer.finish(List.of(BOB, ALICE), NOON);

    assertThat(restored.merge(backup, newer)).isEqualTo(1);

    assertThat(restored.outstanding().test(ALICE, EARLIER)).isTrue();
    assertThat(restored.outstanding().test(BOB, EARLIER)).isFalse();
    restored.repeated();
    assertThat(restored.outstanding().isEmpty()).isTrue();
    assertThat(restored.all()).isEqualTo(newer.all());
  }

  @Test
  void erasedRowsLeaveH2sFilesAndOtherCaches() throws IOException {
    Accounts server = new Accounts(data);
    Accounts otherCache = new Accounts(data);
    TrackerTokens tokens = new TrackerTokens(data);
    server.add("+15550100", "secret", false);
    server.remove("+15550100");
    server.add("bob@example.com", "secret", false);
    server.add("alice@example.com", "secret", false);
    String token = tokens.issue(ALICE, NOON);
    assertThat(otherCache.list()).hasSize(2);
    assertThat(allFiles()).contains("alice", "15550100");

    assertThat(server.erase((user, time) -> !user.equals(BOB))).isTrue();
    assertThat(tokens.erase((user, time) -> !user.equals(BOB), NOON)).isTrue();
    server.table().compact();
    tokens.table().compact();

    assertThat(otherCache.list()).extracting(Account::name).containsExactly("bob@example.com");
    assertThat(new Accounts(data).verify("bob@example.com", "secret")).isPresent();
    assertThat(tokens.verify(token)).isEmpty();
    assertThat(allFiles()).doesNotContain("alice", "15550100");
  }

  private String allFiles() throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> paths = Files.walk(data)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        all.append(file.getFileName()).append(Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    return all.toString();
  }
}
