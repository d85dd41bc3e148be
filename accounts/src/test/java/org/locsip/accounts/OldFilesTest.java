package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.TrackerTokens.Token;
import org.locsip.location.identity.UserId;

/** Files that appear after a start stand for another node's, or for those that a kill has left. */
class OldFilesTest {
  private static final String BOB = "bob@example.com";
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");

  @TempDir Path data;

  @Test
  void aCommandSeesTheFilesAndAStartMovesThem() throws IOException {
    Path account = account(BOB, "old", 1);
    Path token = token(ALICE, "first", 0);
    assertThat(accounts().verify(BOB, "old")).isPresent();
    assertThat(account).exists();

    start();

    assertThat(account).doesNotExist();
    assertThat(token).doesNotExist();
    assertThat(accounts().verify(BOB, "old")).isPresent();
    assertThat(tokens().verify("first").map(Token::target)).contains(ALICE);
  }

  @Test
  void aFileUndoesNoCommand() throws IOException {
    account(BOB, "old", 1);
    account("eve@example.com", "old", 1);
    token(ALICE, "first", 0);
    accounts().add(BOB, "new", false);
    accounts().remove("eve@example.com");
    tokens().revoke(ALICE, NOW);
    tokens().forgetRevoked(NOW.plusSeconds(1));
    account("eve@Example.com", "old", 2);

    start();

    assertThat(accounts().list()).map(Account::name).containsExactly(BOB);
    assertThat(accounts().verify(BOB, "new")).isPresent();
    assertThat(tokens().verify("first")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatOneNodeHasEndedStaysEndedInEitherOrder(boolean endedFirst) throws IOException {
    for (boolean ended : new boolean[] {endedFirst, !endedFirst}) {
      Path token = token(ALICE, "first", 0);
      if (ended) {
        write("accounts/.removed/" + BOB, "");
        Files.createDirectories(data.resolve("trackers/revoked"));
        Files.move(token, data.resolve("trackers/revoked/0123456789abcdef"));
      } else {
        account(BOB, "old", 1);
      }
      account("admin", ended ? "new" : "old", ended ? 2 : 1);
      token(new UserId("tel:+15550100"), ended ? "later" : "earlier", ended ? 1 : 0);
      start();
    }

    assertThat(accounts().list()).map(Account::name).containsExactly("admin");
    assertThat(accounts().verify("admin", "new")).isPresent();
    TrackerTokens tokens = tokens();
    assertThat(tokens.verify("first")).isEmpty();
    assertThat(tokens.verify("earlier")).isEmpty();
    assertThat(tokens.verify("later")).isPresent();
    assertThat(tokens.revoked()).as("whose fixes are withdrawn").hasSize(2);
  }

  @Test
  void aTokenThatWasIssuedWithAFinalDotIsTheSameTargets() throws IOException {
    token(new UserId(ALICE.uri() + "."), "first", 0);
    assertThat(tokens().verify("first").map(Token::target)).contains(ALICE);
    tokens().issue(ALICE, NOW);
    assertThat(tokens().verify("first")).isEmpty();
  }

  @Test
  void aDamagedFileAdmitsNobodyAndStays() throws IOException {
    Path token = token(ALICE, "first", 0);
    Files.writeString(token, Files.readString(token).replace("alice", "carol"));
    Path account = Files.write(account(BOB, "old", 1), new byte[] {-1, -1});

    start();

    assertThat(tokens().list()).isEmpty();
    assertThat(accounts().list()).isEmpty();
    assertThat(token).exists();
    assertThat(account).exists();
  }

  private void start() throws IOException {
    try (CachedTable<?> accounts = accounts().table();
        CachedTable<?> tokens = tokens().table()) {
      accounts.startServing(() -> 0);
      tokens.startServing(() -> 0);
    }
  }

  private Accounts accounts() {
    return new Accounts(data);
  }

  private TrackerTokens tokens() {
    return new TrackerTokens(data);
  }

  private Path account(String name, String password, int second) throws IOException {
    String md5 = DigestAlgorithm.MD5.hash(name, "locsip", password);
    Path file = write("accounts/" + name, "name=%s\noperator=false\nmd5=%s\n".formatted(name, md5));
    return Files.setLastModifiedTime(file, FileTime.from(NOW.plusSeconds(second)));
  }

  private Path token(UserId target, String token, int second) throws IOException {
    byte[] hash = HexFormat.of().parseHex(DigestAlgorithm.SHA_256.hash(target.uri()));
    return write(
        "trackers/" + TrackerTokens.base32(hash).substring(0, 12),
        "target=%s\nissued=%s\nsha256=%s\n"
            .formatted(target.uri(), NOW.plusSeconds(second), DigestAlgorithm.SHA_256.hash(token)));
  }

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(data.resolve(name).getParent());
    return Files.writeString(data.resolve(name), text);
  }
}
