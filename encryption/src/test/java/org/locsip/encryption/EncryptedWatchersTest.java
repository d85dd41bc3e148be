package org.locsip.encryption;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

class EncryptedWatchersTest {

  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final UserId NUMBER = new UserId("tel:+15550100");

  private Path file;
  private EncryptedWatchers watchers;

  @BeforeEach
  void bothHaveHadACertificate(@TempDir Path folder) throws IOException {
    file = folder.resolve("encrypted-watchers");
    watchers = restarted();
    watchers.update(Set.of(BOB, NUMBER));
  }

  @Test
  void aWatcherOutlivesItsCertificateAndARestart() throws IOException {
    updateTwice(Set.of());
    assertThat(watchers.includesAny(Set.of(BOB, new UserId("sip:b@example.com")))).isTrue();

    watchers = restarted();
    updateTwice(Set.of());

    assertThat(watchers.all()).containsExactlyInAnyOrder(BOB, NUMBER);
  }

  @Test
  void deletingALineReturnsOnlyThatWatcherToClearText() throws IOException {
    Files.writeString(file, "\uFEFF# bob has left\r\n\r\n tel:+1-555-0100 ");

    updateTwice(Set.of());

    assertThat(watchers.all()).containsExactly(NUMBER);
    assertThat(restarted().all()).containsExactly(NUMBER);
  }

  @Test
  void aLineComesBackWhileACertificateNamesIt() throws IOException {
    Files.writeString(file, "# a remark");

    updateTwice(Set.of(BOB));

    assertThat(Files.readAllLines(file)).containsExactly("# a remark", BOB.uri());
  }

  @Test
  void aFileThatAnEditorEmptiesForAMomentReleasesNobody() throws IOException {
    String text = Files.readString(file);
    Files.writeString(file, "");
    watchers.update(Set.of(NUMBER));
    assertThat(watchers.all()).contains(BOB);
    assertThat(file).isEmptyFile();

    Files.writeString(file, text);
    updateTwice(Set.of(NUMBER));

    assertThat(watchers.all()).contains(BOB);
  }

  @Test
  void aDamagedLineReleasesNobodyAndStopsAStart() throws IOException {
    Files.writeString(file, NUMBER + "\nbob");

    updateTwice(Set.of());

    String fault = "line 2 of " + file + " is not a sip or tel URI";
    assertThat(watchers.all()).contains(BOB);
    assertThat(watchers.fault()).isEqualTo(fault);
    assertThatThrownBy(this::restarted).hasMessage(fault);
  }

  @Test
  void whatCouldNotBeWrittenIsWrittenLater() throws IOException {
    file = file.resolveSibling("absent").resolve("encrypted-watchers");
    watchers = restarted();
    watchers.update(Set.of(BOB));
    updateTwice(Set.of());
    assertThat(watchers.all()).containsExactly(BOB);
    assertThat(watchers.fault()).contains("cannot be written");

    Files.createDirectory(file.getParent());
    watchers.update(Set.of());

    assertThat(watchers.fault()).isNull();
    assertThat(restarted().all()).containsExactly(BOB);
  }

  private void updateTwice(Set<UserId> certified) {
    watchers.update(certified);
    watchers.update(certified);
  }

  private EncryptedWatchers restarted() throws IOException {
    return new EncryptedWatchers(file, Users.ALL_LOCAL);
  }
}
