package org.locsip.console.login;

import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.locsip.settings.Account;
import org.locsip.settings.Accounts;
import org.locsip.settings.Tickets;

/**
 * Checks operators' passwords and tickets, and slows guessing. A name may fail more often than an
 * address, so that no single address can lock an operator out.
 */
public final class Logins {
  /** Longer than any account's name. */
  private static final int MAX_NAME = 256;

  /** What came of a try. */
  public sealed interface Attempt {
    record Accepted(Account operator) implements Attempt {}

    /** A wrong password, no such account, or not an operator's: the caller is not told which. */
    record Refused() implements Attempt {}

    /** Nothing was checked, since too many tries have failed. */
    record TooSoon(Duration delay) implements Attempt {}
  }

  private final Accounts accounts;
  private final Tickets tickets;
  private final Throttle addresses;
  private final Throttle names;

  public Logins(Accounts accounts, Tickets tickets, InstantSource clock) {
    this.accounts = accounts;
    this.tickets = tickets;
    addresses = new Throttle(10, Duration.ofSeconds(6), clock);
    names = new Throttle(30, Duration.ofSeconds(2), clock);
  }

  /** One at a time, so that parallel guesses are counted like any others. */
  public synchronized Attempt withPassword(String name, String password, String address)
      throws IOException {
    String key = name.substring(0, Math.min(name.length(), MAX_NAME));
    Duration delay = Collections.max(List.of(addresses.delay(address), names.delay(key)));
    if (!delay.isZero()) {
      return new Attempt.TooSoon(delay);
    }
    Attempt attempt = operator(accounts.verify(name, password));
    if (attempt instanceof Attempt.Refused) {
      addresses.failed(address);
      names.failed(key);
    }
    return attempt;
  }

  public synchronized Attempt withTicket(String ticket, String address) throws IOException {
    Duration delay = addresses.delay(address);
    if (!delay.isZero()) {
      return new Attempt.TooSoon(delay);
    }
    Optional<String> name = tickets.redeem(ticket);
    Attempt attempt = operator(name.isPresent() ? accounts.find(name.get()) : Optional.empty());
    if (attempt instanceof Attempt.Refused) {
      addresses.failed(address);
    }
    return attempt;
  }

  private static Attempt operator(Optional<Account> account) {
    return account
        .filter(Account::operator)
        .<Attempt>map(Attempt.Accepted::new)
        .orElseGet(Attempt.Refused::new);
  }
}
