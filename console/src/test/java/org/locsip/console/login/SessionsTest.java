package org.locsip.console.login;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;

class SessionsTest {
  private static final String NAME = "olga@example.com";

  private Instant now = Instant.EPOCH;
  private Accounts accounts;
  private Sessions sessions;
  private String token;

  @BeforeEach
  void logIn(@TempDir Path data) throws IOException {
    accounts = new Accounts(data);
    sessions = new Sessions(accounts, () -> now);
    token = sessions.open(accounts.add(NAME, "sesame", true));
    assertThat(sessions.resume(token)).isPresent();
  }

  @Test
  void itEndsForGoodWithItsAccount() throws IOException {
    accounts.remove(NAME);
    assertThat(sessions.resume(token)).isEmpty();
    accounts.add(NAME, "sesame", true);
    assertThat(sessions.resume(token)).isEmpty();
  }

  @Test
  void itEndsWithANewPassword() throws IOException {
    accounts.add(NAME, "another", true);
    assertThat(sessions.resume(token)).isEmpty();
  }

  @Test
  void itEndsWhenTheAccountIsNoLongerAnOperators() throws IOException {
    accounts.add(NAME, "sesame", false);
    assertThat(sessions.resume(token)).isEmpty();
  }

  @Test
  void itEndsWhenIdle() throws IOException {
    now = now.plus(Sessions.MAX_IDLE);
    assertThat(sessions.resume(token)).isEmpty();
  }

  @Test
  void useKeepsItAliveButNotForever() throws IOException {
    while (now.isBefore(Instant.EPOCH.plus(Sessions.MAX_AGE))) {
      assertThat(sessions.resume(token)).isPresent();
      now = now.plus(Sessions.MAX_IDLE.dividedBy(2));
    }
    assertThat(sessions.resume(token)).isEmpty();
  }
}
