package org.locsip.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Grant;
import org.locsip.policy.Watcher;

/** What operators see and do, as lines of the audit log. No value holds a space or a line end. */
final class Audit {
  /** A live map asks every second, so one line stands for the same look until this has passed. */
  static final Duration ONE_LOOK = Duration.ofMinutes(5);

  private static final int MAX_LOOKS = 10_000;

  private final Consumer<String> log;
  private final Cache<String, Boolean> looks;

  Audit(Consumer<String> log, InstantSource clock) {
    this.log = log;
    looks =
        Caffeine.newBuilder()
            .maximumSize(MAX_LOOKS)
            .expireAfterWrite(ONE_LOOK)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .executor(Runnable::run)
            .build();
  }

  void loggedIn(Operator operator) {
    log.accept("login" + by(operator));
  }

  /** Without the name, where people sometimes type their password. */
  void loginFailed(String address) {
    log.accept("login-failed from=" + address);
  }

  void viewed(Operator operator, UserId target) {
    look("viewed target=" + target + by(operator));
  }

  void previewed(Operator operator, UserId target, Watcher watcher) {
    look("previewed" + about(target, watcher) + by(operator));
  }

  void ended(Operator operator, UserId target, Watcher watcher) {
    log.accept("ended" + about(target, watcher) + by(operator));
  }

  void allowed(Operator operator, UserId target, UserId watcher, Grant grant) {
    String radius = grant.radiusMetres() == null ? "-" : grant.radiusMetres().toString();
    String sees =
        grant.unrestricted() ? " exact=true" : " radius=" + radius + " civic=" + grant.civic();
    log.accept("rule-allow" + about(target, Watcher.of(watcher)) + sees + by(operator));
  }

  void blocked(Operator operator, UserId target, UserId watcher) {
    log.accept("rule-block" + about(target, Watcher.of(watcher)) + by(operator));
  }

  void removedRule(Operator operator, UserId target, String id) {
    log.accept(
        "rule-remove target=" + target + " rule=" + URLEncoder.encode(id, UTF_8) + by(operator));
  }

  private void look(String line) {
    if (looks.asMap().putIfAbsent(line, true) == null) {
      log.accept(line);
    }
  }

  private static String about(UserId target, Watcher watcher) {
    String names =
        watcher.identities().stream().map(UserId::uri).sorted().collect(Collectors.joining("|"));
    return " target=" + target + " watcher=" + (names.isEmpty() ? "-" : names);
  }

  private static String by(Operator operator) {
    return " operator=" + operator.name() + " from=" + operator.address();
  }
}
