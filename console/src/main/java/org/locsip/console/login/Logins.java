package org.locsip.console.login;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.LoginThrottle;
import org.locsip.accounts.Tickets;
import org.locsip.location.identity.Users;

/** Checks passwords and tickets, as often as the throttle allows. */
public record Logins(Accounts accounts, Tickets tickets, LoginThrottle throttle) {
  /** The result of a login attempt. */
  public sealed interface Attempt {
    record Accepted(Account account) implements Attempt {}

    /** A wrong password, no such account, or one of another kind: the caller is not told which. */
    record Refused() implements Attempt {}

    /** Nothing was checked, since too many attempts have failed. */
    record TooSoon(Duration delay) implements Attempt {}
  }

  public Attempt withPassword(String name, String password, String address) throws IOException {
    return throttled(address, name, () -> operator(accounts.verify(name, password)));
  }

  /** For the subscriber's page, which takes any account that has a SIP or tel identity. */
  public Attempt asSubscriber(String name, String password, String address) throws IOException {
    return throttled(
        address,
        name,
        () -> attempt(accounts.verify(name, password), it -> it.user(Users.ALL_LOCAL).isPresent()));
  }

  public Attempt withTicket(String ticket, String address) throws IOException {
    return throttled(
        address,
        null,
        () -> {
          Optional<String> name = tickets.redeem(ticket);
          return operator(name.isPresent() ? accounts.find(name.get()) : Optional.empty());
        });
  }

  private Attempt throttled(
      String address, @Nullable String name, LoginThrottle.Check<Attempt> check)
      throws IOException {
    try {
      return throttle.attempt(address, name, check, attempt -> attempt instanceof Attempt.Accepted);
    } catch (LoginThrottle.ThrottledException e) {
      return new Attempt.TooSoon(e.delay());
    }
  }

  private static Attempt operator(Optional<Account> account) {
    return attempt(account, Account::operator);
  }

  private static Attempt attempt(Optional<Account> account, Predicate<Account> admitted) {
    return account
        .filter(admitted)
        .<Attempt>map(Attempt.Accepted::new)
        .orElseGet(Attempt.Refused::new);
  }
}
