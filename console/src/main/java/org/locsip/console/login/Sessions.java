package org.locsip.console.login;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.SecretFiles;

/** Those who are logged in to this node. */
public final class Sessions {
  static final Duration MAX_IDLE = Duration.ofMinutes(30);
  static final Duration MAX_AGE = Duration.ofHours(12);

  private static final int MAX_SESSIONS = 10_000;
  private static final int TOKEN_BYTES = 32;

  private final Accounts accounts;
  private final Cache<String, Account> open;

  public Sessions(Accounts accounts, InstantSource clock) {
    this.accounts = accounts;
    open =
        Caffeine.newBuilder()
            .maximumSize(MAX_SESSIONS)
            .expireAfterAccess(MAX_IDLE)
            .expireAfterWrite(MAX_AGE)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .executor(Runnable::run)
            .build();
  }

  /** Gives the new session's secret. */
  public String open(Account account) {
    String token = SecretFiles.newSecret(TOKEN_BYTES);
    open.put(token, account);
    return token;
  }

  /** The session's account. It ends once that account is removed, or changed in any way. */
  public Optional<Account> resume(String token) throws IOException {
    Account account = open.getIfPresent(token);
    if (account == null || accounts.find(account.name()).filter(account::equals).isEmpty()) {
      close(token);
      return Optional.empty();
    }
    return Optional.of(account);
  }

  public void close(String token) {
    open.invalidate(token);
  }
}
