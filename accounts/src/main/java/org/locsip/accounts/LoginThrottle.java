package org.locsip.accounts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Slows the guessing of passwords. A name may fail more often than an address, so that no single
 * address can lock a user out.
 */
public final class LoginThrottle {
  /**
   * The console, XCAP and SIP take the same passwords, and all find this class in the EAR's lib.
   */
  public static final LoginThrottle SHARED = new LoginThrottle(InstantSource.system());

  /** Longer than any account's name. */
  private static final int MAX_NAME = 256;

  private static final int MAX_KNOWN_PAIRS = 100_000;

  /** Checks a password or ticket. */
  @FunctionalInterface
  public interface Check<T> {
    T run() throws IOException;
  }

  /** Nothing was checked, since too many tries have failed. */
  public static final class ThrottledException extends Exception {
    private static final long serialVersionUID = 1L;

    private final Duration delay;

    private ThrottledException(Duration delay) {
      super(null, null, false, false);
      this.delay = delay;
    }

    public Duration delay() {
      return delay;
    }
  }

  private final FailureLimiter sources;
  private final FailureLimiter names;

  /**
   * Each name that has logged in from an address has its own count, separate from that address's.
   * Otherwise one client with a wrong password would lock out everybody behind its proxy, and
   * strangers who guess at a name would lock out its owner.
   */
  private final Cache<String, Boolean> knownPairs =
      Caffeine.newBuilder().maximumSize(MAX_KNOWN_PAIRS).executor(Runnable::run).build();

  public LoginThrottle(InstantSource clock) {
    sources = new FailureLimiter(10, Duration.ofSeconds(6), clock);
    names = new FailureLimiter(30, Duration.ofSeconds(2), clock);
  }

  /**
   * Runs one check at a time, so that parallel guesses are counted like any others.
   *
   * @param name null if the try names nobody, as a ticket does
   */
  public synchronized <T> T attempt(
      String address, @Nullable String name, Check<T> check, Predicate<T> isRight)
      throws IOException, ThrottledException {
    String key = name == null ? null : name.substring(0, Math.min(name.length(), MAX_NAME));
    String network = networkOf(address);
    String pair = key == null ? null : network + " " + key;
    String known = pair != null && knownPairs.getIfPresent(pair) != null ? pair : null;
    String source = known == null ? network : known;
    Duration byName = key == null || known != null ? Duration.ZERO : names.delay(key);
    Duration delay = Collections.max(List.of(sources.delay(source), byName));
    if (!delay.isZero()) {
      throw new ThrottledException(delay);
    }
    T result = check.run();
    if (!isRight.test(result)) {
      sources.failed(source);
      if (key != null) {
        names.failed(key);
      }
    } else if (pair != null) {
      knownPairs.put(pair, true);
    }
    return result;
  }

  /** One IPv6 host has a whole /64. The address is as the JDK writes it, with all eight groups. */
  private static String networkOf(String address) {
    return address.replaceFirst("^((?:[^:]+:){4}).*", "$1");
  }
}
