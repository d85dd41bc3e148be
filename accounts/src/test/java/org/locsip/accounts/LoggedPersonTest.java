package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;

class LoggedPersonTest {
  private static final List<UserId> ALICE =
      List.of(new UserId("sip:alice@example.com"), new UserId("tel:+15550100"));

  @TempDir Path data;

  @Test
  void theNameIsReplacedInEverySpellingAndNobodyElsesIs() throws IOException {
    String others =
        """
        target=sip:malice@example.com watcher=sip:alice@example.com.au|sip:o'alice@example.com
        tel=tel:+155501001 target=tel:+15550100;ext=2 rules=alice document=Müller
        """;
    Path log =
        write(
            "audit.log.2026-01-01",
            """
            watcher=sip:alice@example.com|tel:+15550100 rules=block-alice|tel-15550100|malice
            account=alice@example.com account=+15550100 for sip:+15550100@example.com.
            """
                + others);
    FileTime old = FileTime.from(Instant.parse("2026-01-01T23:00:00Z"));
    Files.setLastModifiedTime(log, old);

    new LoggedPerson(data, ALICE).replaceWith("~01234567");

    assertThat(Files.readString(log))
        .isEqualTo(
            """
            watcher=~01234567____________|~01234567____ rules=block-~0123|tel-~0123456|malice
            account=~01234567________ account=~01234567 for ~01234567____@example.com.
            """
                + others);
    assertThat(Files.getLastModifiedTime(log)).isEqualTo(old);
  }

  @Test
  void aLongLogIsReadFromItsEndWithinTheBoundsAndReplacedWhole() throws IOException {
    write("audit.log.2026-01-01", "0 target=tel:+15550100 note=é\n");
    Path log =
        write(
            "audit.log",
            IntStream.rangeClosed(1, 100_000)
                .mapToObj(n -> n + " target=sip:alice@example.com\n")
                .collect(Collectors.joining()));
    LoggedPerson alice = new LoggedPerson(data, ALICE);

    assertThat(alice.auditLines(2, Long.MAX_VALUE))
        .isEqualTo(
            new LoggedPerson.Lines(
                List.of(
                    "100000 target=sip:alice@example.com", "99999 target=sip:alice@example.com"),
                false));
    assertThat(alice.auditLines(200_000, 1).lines().size()).isBetween(1, 40_000);
    LoggedPerson.Lines all = alice.auditLines(200_000, Long.MAX_VALUE);
    assertThat(all.complete()).isTrue();
    assertThat(all.lines().size()).isEqualTo(100_001);
    assertThat(all.lines().get(100_000)).isEqualTo("0 target=tel:+15550100 note=é");

    alice.replaceWith("~01234567");
    assertThat(
            Files.readAllLines(log).stream()
                .filter(it -> it.endsWith("=~01234567____________"))
                .count())
        .isEqualTo(100_000);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(Files.createDirectories(data.resolve("log")).resolve(name), text);
  }
}
