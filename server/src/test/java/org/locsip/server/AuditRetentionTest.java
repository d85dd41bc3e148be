package org.locsip.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.AuditFiles;
import org.locsip.accounts.AuditLine;
import org.locsip.settings.Settings;

class AuditRetentionTest {
  private static final Instant NOW = Instant.parse("2030-06-01T12:00:00Z");

  private final List<String> lines = new ArrayList<>();

  @TempDir Path data;

  @Test
  void aNewDataFolderKeepsNinetyDaysAlsoAfterARestart() throws IOException {
    start("");
    Path old = file("audit.log.2030-03-02", 91);
    Path recent = file("audit.log.2030-03-04", 89);
    List<Path> others =
        List.of(
            file("audit.log", 91), file("server.log.1", 91), file("audit.log.2030-03-01.gz", 91));

    start("").run();

    assertThat(old).doesNotExist();
    assertThat(recent).exists();
    assertThat(others).allMatch(Files::exists);
    assertThat(lines).containsExactly("retention days=90 deleted=1");
  }

  @Test
  void aFolderIsStillNewIfACommandWroteTheFirstLine() throws IOException {
    new AuditFiles(data).append(NOW.atZone(ZoneOffset.UTC), new AuditLine("account-add"));
    Path old = file("audit.log.2030-03-02", 91);
    start("").run();
    assertThat(old).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"audit.log", "audit.log.2020-01-01"})
  void anEarlierReleasesLogIsKeptUntilTheOperatorSetsARetention(String first) throws IOException {
    file(first, 500);
    new AuditFiles(data).append(NOW.atZone(ZoneOffset.UTC), new AuditLine("account-add"));
    start("");
    Path old = file("audit.log.2020-01-01", 500);

    start("").run();
    assertThat(old).exists();

    start("365").run();
    assertThat(old).doesNotExist();
  }

  @Test
  void aFileIsAsOldAsItsLastLine() throws IOException {
    Path addedToByACommand = file("audit.log.2020-01-01", 1);
    start("7").run();
    assertThat(addedToByACommand).exists();
  }

  @Test
  void foreverDeletesNothingAndZeroIsRefused() throws IOException {
    start("");
    Path old = file("audit.log.2020-01-01", 500);
    start("forever").run();
    assertThat(old).exists();
    assertThatThrownBy(() -> start("0")).hasMessageContainingAll("RETENTION_DAYS", "or forever");
  }

  private AuditRetention start(String days) {
    Settings settings =
        new Settings(
            new SmallRyeConfigBuilder()
                .withDefaultValue("locsip.data", data.toString())
                .withDefaultValue("locsip.audit.retention.days", days)
                .build());
    return new AuditRetention(settings, () -> NOW, line -> lines.add(line.toString()));
  }

  private Path file(String name, int daysOld) throws IOException {
    Path file = Files.createDirectories(data.resolve("log")).resolve(name);
    Files.writeString(file, "a line\n");
    return Files.setLastModifiedTime(file, FileTime.from(NOW.minus(Duration.ofDays(daysOld))));
  }
}
