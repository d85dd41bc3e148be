package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

class AccountsTest {
  private static final String ALICE = "alice@example.com";

  private Path data;
  private Accounts accounts;

  @BeforeEach
  void open(@TempDir Path scratch) {
    data = scratch.resolve("new data");
    accounts = new Accounts(data);
  }

  @Test
  void thereIsNoAccountAtFirst() throws IOException {
    assertThat(accounts.list()).isEmpty();
    assertThat(accounts.find("admin")).isEmpty();
  }

  @Test
  void anotherReaderSeesEachChangeAtOnce() throws IOException {
    Accounts server = new Accounts(data);
    accounts.add(ALICE, "first", false);
    assertThat(server.verify(ALICE, "first")).isPresent();

    accounts.add(ALICE, "zwölf", true);
    assertThat(server.verify(ALICE, "first")).isEmpty();
    assertThat(server.verify(ALICE, "zwölf").orElseThrow().operator()).isTrue();

    assertThat(accounts.remove(ALICE)).isTrue();
    assertThat(server.find(ALICE)).isEmpty();
    assertThat(accounts.remove(ALICE)).isFalse();
  }

  @Test
  void onlyTheOwnerCanReadTheDigestAndNobodyThePassword() throws IOException {
    Account account = accounts.add(ALICE, "wonderland", false);

    Path file = data.resolve("accounts").resolve(H2Storage.FILE);
    assertThat(file)
        .content(StandardCharsets.ISO_8859_1)
        .contains(account.hashes().values())
        .doesNotContain("wonderland");
    assertThat(account.toString()).doesNotContain(account.hashes().values());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file.getParent())))
        .isEqualTo("rwx------");
  }

  @Test
  void aNameIsAUserOrAnOperator() throws IOException {
    accounts.add("ops", "secret", true);
    accounts.add("bob@EXAMPLE.com", "secret", false);
    accounts.add("+1-555-0100", "secret", false);

    assertThat(accounts.list())
        .extracting(account -> account.user(Users.ALL_LOCAL).map(UserId::uri).orElse("nobody"))
        .containsExactly("tel:+15550100", "sip:bob@example.com", "nobody");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "alice", "sip:alice@example.com", "../a@example.com", "a\n@b", "a@"})
  void aBadNameIsRefused(String name) throws IOException {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> accounts.add(name, "secret", false))
        .withMessageContaining("alice@example.com");
    assertThat(accounts.find(name)).isEmpty();
  }

  @Test
  void anEmptyPasswordIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> accounts.add(ALICE, "", false));
  }

  @Test
  void theSpellingOfADomainMakesNoSecondAccount(@TempDir Path folder) throws IOException {
    Accounts own = new Accounts(folder);
    Files.createDirectory(folder.resolve("accounts"));
    String md5 = DigestAlgorithm.MD5.hash("bob@Example.com", "locsip", "old");
    Files.writeString(
        folder.resolve("accounts/bob@Example.com"), "name=bob@Example.com\nmd5=" + md5);
    assertThat(own.verify("bob@Example.com", "old")).as("a file of version 1").isPresent();

    own.add("bob@EXAMPLE.com.", "second", false);

    assertThat(own.list()).map(Account::name).containsExactly("bob@example.com");
    assertThat(own.verify("bob@Example.com", "old")).isEmpty();
    assertThat(own.verify("bob@Example.com", "second")).isPresent();
    assertThat(own.wasRemoved("bob@example.com")).isFalse();
    assertThat(own.remove("bob@example.com.")).isTrue();
    assertThat(own.list()).isEmpty();
    assertThat(own.wasRemoved("bob@example.com")).isTrue();
  }
}
