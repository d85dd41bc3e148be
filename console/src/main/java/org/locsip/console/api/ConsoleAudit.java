package org.locsip.console.api;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Grant;
import org.locsip.policy.Schedule;
import org.locsip.policy.Watcher;

/** What operators see and do, as lines of the audit log. */
final class ConsoleAudit {
  /** A live map asks every second, so the same view is logged only once in this time. */
  static final Duration REPEAT_INTERVAL = Duration.ofMinutes(5);

  private static final int MAX_RECENT_LINES = 10_000;

  private final Consumer<String> log;
  private final Cache<String, Boolean> recentLines;

  ConsoleAudit(Consumer<String> log, InstantSource clock) {
    this.log = log;
    recentLines =
        Caffeine.newBuilder()
            .maximumSize(MAX_RECENT_LINES)
            .expireAfterWrite(REPEAT_INTERVAL)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .executor(Runnable::run)
            .build();
  }

  void loggedIn(Operator operator) {
    log.accept(by(operator, new AuditLine("login")));
  }

  /** Without the name, where people sometimes type their password. */
  void loginFailed(String address) {
    log.accept(new AuditLine("login-failed").with("from", address).toString());
  }

  void viewed(Operator operator, UserId target) {
    logUnlessRepeated(by(operator, new AuditLine("viewed").with("target", target)));
  }

  void previewed(Operator operator, UserId target, Watcher watcher) {
    logUnlessRepeated(by(operator, about("previewed", target, watcher)));
  }

  /** At its start, when the user's other URI changes, and as often as a view while it runs. */
  void traced(
      Operator operator, UserId user, @Nullable UserId alias, boolean coordinates, String id) {
    AuditLine line = new AuditLine("traced").with("target", user);
    if (alias != null) {
      line.with("alias", alias);
    }
    logUnlessRepeated(by(operator, line.with("coordinates", coordinates).with("trace", id)));
  }

  void ended(Operator operator, UserId target, Watcher watcher) {
    log.accept(by(operator, about("ended", target, watcher)));
  }

  void allowed(
      Operator operator, UserId target, UserId watcher, Grant grant, @Nullable Schedule schedule) {
    AuditLine line = about("rule-allow", target, Watcher.of(watcher));
    if (grant.unrestricted()) {
      line.with("exact", true);
    } else {
      line.with("radius", Objects.toString(grant.radiusMetres(), "-")).with("civic", grant.civic());
    }
    if (schedule != null) {
      line.with("during", schedule);
    }
    log.accept(by(operator, line));
  }

  void blocked(Operator operator, UserId target, UserId watcher) {
    log.accept(by(operator, about("rule-block", target, Watcher.of(watcher))));
  }

  void removedRule(Operator operator, UserId target, String id) {
    AuditLine line = new AuditLine("rule-remove").with("target", target);
    log.accept(by(operator, line.with("rule", AuditLine.encode(id))));
  }

  void changed(Operator operator, AuditLine line) {
    log.accept(by(operator, line));
  }

  private void logUnlessRepeated(String line) {
    if (recentLines.asMap().putIfAbsent(line, true) == null) {
      log.accept(line);
    }
  }

  private static AuditLine about(String event, UserId target, Watcher watcher) {
    return new AuditLine(event)
        .with("target", target)
        .withAll("watcher", watcher.identities().stream().map(UserId::uri).sorted().toList());
  }

  private static String by(Operator operator, AuditLine line) {
    return line.with("operator", operator.name()).with("from", operator.address()).toString();
  }
}
