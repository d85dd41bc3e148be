package org.locsip.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the commands for accounts and tokens leave behind, with no server running. */
class AuditedCommandsTest {
  private static final String USER = System.getProperty("user.name");

  @TempDir Path folder;

  @Test
  void eachChangeIsOneLineWithoutItsSecret() throws IOException {
    run("users add alice@example.com");
    run("users add alice@example.com --operator");
    run("users remove alice@example.com");
    run("users remove alice@example.com").assertFailed("no account");
    run("trackers issue alice@example.com");
    run("trackers issue alice@example.com --token-only");
    run("trackers revoke alice@example.com");
    run("backup b.zip");
    run("restore b.zip --roll-back accounts");

    String time = "^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}(Z|[+-]\\d\\d:\\d\\d) ";
    assertThat(Files.readAllLines(folder.resolve("data/log/audit.log")))
        .allMatch(line -> line.endsWith(" by=" + USER))
        .map(line -> line.replaceFirst(time, "").replace(" by=" + USER, ""))
        .containsExactly(
            "account-add account=alice@example.com role=user",
            "account-change account=alice@example.com role=operator",
            "account-remove account=alice@example.com",
            "token-issue target=sip:alice@example.com replaced=false",
            "token-issue target=sip:alice@example.com replaced=true",
            "token-revoke target=sip:alice@example.com",
            "restore backup=" + folder.resolve("b.zip") + " kept=trackers rolled-back=accounts");
  }

  @Test
  void refusedChargingRecordsAreHandedBackOnce() throws IOException {
    run("charging resend").assertFailed("holds no server's data");
    Path credit = Files.createDirectories(folder.resolve("data/charging/credit"));
    Files.writeString(credit.resolveSibling("refused-2026-03-04.0001.jsonl"), "{}\n{}\n");
    Files.writeString(credit.resolve("refused-2026-03-04.0001.jsonl"), "{}\n");

    assertThat(run("charging resend").out()).contains("will send again: 2");
    assertThat(run("charging resend").out()).startsWith("There are no refused records");
    assertThat(credit.getParent()).isDirectoryContaining("glob:**/resend-2026-03-04.0001.*.jsonl");
    assertThat(run("charging resend --credit").out()).contains("will send again: 1");
    assertThat(folder.resolve("data/log/audit.log"))
        .content()
        .contains("charging-resend records=2");
  }

  @Test
  void aNewPasswordKeepsTheRoleUntilItIsTakenAway() {
    run("users add alice@example.com --operator");
    run("users add admin --operator");
    run("users add alice@example.com");
    assertThat(run("users add admin").out()).startsWith("Replaced admin (operator)");
    assertThat(run("users list").out().lines())
        .containsExactly("admin (operator)", "alice@example.com (operator)");

    run("users add alice@example.com --no-operator");
    run("users add alice@example.com");
    run("users add admin --no-operator").assertFailed("only an operator may have a bare name");
    assertThat(run("users list").out().lines())
        .containsExactly("admin (operator)", "alice@example.com");
  }

  @Test
  void aRevocationHoldsEvenIfTheLogCannotBeWritten() throws IOException {
    Files.createDirectories(folder.resolve("data/log/audit.log"));
    run("trackers issue alice@example.com");

    assertThat(run("trackers revoke alice@example.com").err()).contains("not in the audit log");

    assertThat(run("trackers list").out()).isEmpty();
  }

  @Test
  void allThatRootWritesBelongsToTheDataFoldersOwner() throws IOException {
    assumeTrue(USER.equals("root"), "only root can give a file away");
    UserPrincipal owner =
        folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody");
    Path data = Files.setOwner(Files.createDirectory(folder.resolve("data")), owner);

    for (String line :
        new String[] {
          "users add alice@example.com",
          "trackers issue alice@example.com",
          "trackers revoke alice@example.com",
          "backup b.zip",
          "restore b.zip --roll-back accounts"
        }) {
      assertThat(run(line).status()).as(line).isZero();
    }

    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.toList()) {
        assertThat(Files.getOwner(file)).as("%s", file).isEqualTo(owner);
      }
    }
  }

  private Run run(String line) {
    return Run.of(Run.context(folder, Map.of(), "secret".getBytes(UTF_8)), line.split(" "));
  }
}
