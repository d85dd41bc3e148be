package org.locsip.console.login;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.LoginThrottle;
import org.locsip.accounts.Tickets;
import org.locsip.console.login.Logins.Attempt;

class LoginsTest {
  private static final String HERE = "192.0.2.1";
  private static final Attempt REFUSED = new Attempt.Refused();

  private Instant now = Instant.EPOCH;
  private Accounts accounts;
  private Tickets tickets;
  private Logins logins;
  private Account admin;

  @BeforeEach
  void addAdmin(@TempDir Path data) throws IOException {
    accounts = new Accounts(data);
    tickets = new Tickets(data);
    logins = new Logins(accounts, tickets, new LoginThrottle(() -> now));
    admin = accounts.add("admin", "sesame", true);
  }

  @Test
  void onlyAnOperatorsOwnPasswordIsAccepted() throws IOException {
    accounts.add("alice@example.com", "sesame", false);
    assertThat(logins.withPassword("admin", "sesame", HERE)).isEqualTo(new Attempt.Accepted(admin));
    assertThat(logins.withPassword("admin", "", HERE)).isEqualTo(REFUSED);
    assertThat(logins.withPassword("nobody", "sesame", HERE)).isEqualTo(REFUSED);
    assertThat(logins.withPassword("alice@example.com", "sesame", HERE)).isEqualTo(REFUSED);
  }

  @Test
  void aTicketIsOnlyAsGoodAsItsAccount() throws IOException {
    String first = tickets.issue(admin);
    String second = tickets.issue(admin);
    assertThat(logins.withTicket(first, HERE)).isEqualTo(new Attempt.Accepted(admin));
    accounts.remove("admin");
    assertThat(logins.withTicket(second, HERE)).isEqualTo(REFUSED);
  }

  @Test
  void afterTenFailuresAnAddressGetsOneTryInSixSeconds() throws IOException {
    for (int i = 0; i < 10; i++) {
      assertThat(logins.withPassword("user" + i, "wrong", HERE)).isEqualTo(REFUSED);
    }
    Attempt wait = new Attempt.TooSoon(Duration.ofSeconds(6));
    assertThat(logins.withPassword("admin", "sesame", HERE)).isEqualTo(wait);
    assertThat(logins.withTicket(tickets.issue(admin), HERE)).isEqualTo(wait);
    now = now.plusSeconds(6);
    assertThat(logins.withPassword("admin", "sesame", HERE)).isInstanceOf(Attempt.Accepted.class);
    assertThat(logins.withPassword("olga", "wrong", HERE)).isEqualTo(REFUSED);
    assertThat(logins.withPassword("olga", "wrong", HERE)).isEqualTo(wait);
  }

  @Test
  void whoeverHasLoggedInFromAnAddressAnswersOnlyForTheirOwnName() throws IOException {
    logins.withPassword("admin", "sesame", HERE);
    for (int i = 0; i < 20; i++) {
      logins.withPassword("olga", "wrong", HERE);
    }
    assertThat(logins.withPassword("admin", "sesame", HERE)).isEqualTo(new Attempt.Accepted(admin));
    for (int i = 0; i < 10; i++) {
      assertThat(logins.withPassword("admin", "wrong", HERE)).isEqualTo(REFUSED);
    }
    assertThat(logins.withPassword("admin", "sesame", HERE))
        .isEqualTo(new Attempt.TooSoon(Duration.ofSeconds(6)));
  }

  @Test
  void failuresFromManyAddressesAreSlowedToo() throws IOException {
    for (int i = 0; i < 30; i++) {
      assertThat(logins.withPassword("admin", "wrong", "198.51.100." + i)).isEqualTo(REFUSED);
    }
    assertThat(logins.withPassword("admin", "wrong", HERE))
        .isEqualTo(new Attempt.TooSoon(Duration.ofSeconds(2)));
  }

  @Test
  void oneAddressCannotLockAnOperatorOut() throws IOException {
    for (int i = 0; i < 1_000; i++) {
      logins.withPassword("admin", "wrong", "198.51.100.1");
      assertThat(logins.withPassword("admin", "sesame", HERE)).isInstanceOf(Attempt.Accepted.class);
      now = now.plusMillis(500);
    }
  }
}
