package org.locsip.server;

import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.accounts.TrackerTokens.Token;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.settings.PositioningSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ties each tracker's fix to the token that it came with, and withdraws it when that is revoked.
 *
 * <p>A revoked token stays listed for longer than its fix can last. For each one, the Target is
 * told to withdraw the fix, on whichever node it is, until it has stored that. A record that is
 * loaded meanwhile is loaded without the fix.
 *
 * <p>An application's fixes are tied to it in the same way. They can be at any Target, so each node
 * finds those of a removed one by {@link #revokedSources}.
 */
final class TrackerFixes {
  static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  static final Duration CLEANUP_INTERVAL = Duration.ofDays(1);

  /** Longer than any fix lasts, also one that was stored under an earlier setting. */
  static final Duration REVOKED_RETENTION = PositioningSettings.MAX_TRACKER_LIFETIME.plusDays(1);

  private static final Logger LOG = LoggerFactory.getLogger(TrackerFixes.class);

  /** Alone, it is the source in records that were stored before fixes named their token. */
  private static final String SOURCE = "tracker";

  private final TrackerTokens tokens;
  private final Applications applications;
  private final Cluster cluster;
  private final InstantSource clock;

  /** A tracker app reports only when it moves, and cannot say how long its fix holds. */
  private final Duration lifetime;

  /** The ids of the tokens whose withdrawal is stored, or under way. */
  private final Set<String> withdrawn = ConcurrentHashMap.newKeySet();

  TrackerFixes(
      TrackerTokens tokens,
      Applications applications,
      Cluster cluster,
      InstantSource clock,
      Duration lifetime) {
    this.tokens = tokens;
    this.applications = applications;
    this.cluster = cluster;
    this.clock = clock;
    this.lifetime = lifetime;
  }

  /** The fix is stored by the time it is accepted. Without one, the last is kept alive. */
  CompletionStage<Outcome> report(Token token, @Nullable Fix fix) {
    return ask(new TargetMessage.Located(token.target(), sourceOf(token), fix, lifetime))
        .handle(
            (answer, failure) -> {
              // If the token was revoked just now, this report may have followed the withdrawal.
              withdrawn.remove(token.id());
              return answer instanceof Outcome outcome ? outcome : Outcome.Refused.MOVED;
            });
  }

  /** The fix is stored by the time it is accepted. It lasts as a tracker's does. */
  CompletionStage<Outcome> report(Application application, UserId target, Fix fix) {
    return ask(new TargetMessage.Located(
            target, applicationSource(application.id()), fix, lifetime))
        .handle(
            (answer, failure) ->
                answer instanceof Outcome outcome ? outcome : Outcome.Refused.MOVED);
  }

  /** Starts the withdrawals that are new or have failed. */
  void withdrawRevoked() {
    List<Token> revoked = tokens.revoked();
    withdrawn.retainAll(revoked.stream().map(Token::id).collect(Collectors.toSet()));
    for (Token token : revoked) {
      if (withdrawn.add(token.id())) {
        var unused =
            withdraw(token)
                .whenComplete(
                    (answer, failure) -> {
                      if (!Message.DONE.equals(answer)) {
                        withdrawn.remove(token.id());
                      }
                    });
      }
    }
  }

  private CompletionStage<Message> withdraw(Token token) {
    return CompletableFuture.completedFuture(
            new TargetMessage.Withdraw(token.target(), sourcesOf(token)))
        .thenCompose(this::ask);
  }

  List<String> revokedSources() {
    return Stream.concat(tokens.revoked().stream().map(TrackerFixes::sourceOf), removedSources())
        .toList();
  }

  private Stream<String> removedSources() {
    return applications.removed().stream().map(TrackerFixes::applicationSource);
  }

  /** A shard's records, as they would be if every withdrawal had been stored. */
  List<Stored> withoutRevoked(List<Stored> records) {
    Map<UserId, List<Token>> byTarget =
        tokens.revoked().stream().collect(Collectors.groupingBy(Token::target));
    List<Stored> kept = new ArrayList<>(records.size());
    List<String> removed = removedSources().toList();
    for (Stored record : records) {
      if (record instanceof TargetRecord saved) {
        List<String> sources = new ArrayList<>(removed);
        byTarget
            .getOrDefault(saved.target(), List.of())
            .forEach(it -> sources.addAll(sourcesOf(it)));
        kept.add(sources.isEmpty() ? saved : saved.without(sources));
      } else {
        kept.add(record);
      }
    }
    return kept;
  }

  /** Deletes the revoked tokens whose fixes have long expired, also in any backup. */
  void forgetExpired() {
    try {
      tokens.forgetRevoked(clock.instant().minus(REVOKED_RETENTION));
    } catch (IOException e) {
      LOG.warn("Cannot delete old revoked tokens: {}", e.toString());
    }
  }

  private CompletionStage<Message> ask(TargetMessage call) {
    return cluster.ask(Shards.of(call.key()), call);
  }

  private static String sourceOf(Token token) {
    return SOURCE + " " + token.id();
  }

  private static String applicationSource(String id) {
    return "application " + id;
  }

  private static List<String> sourcesOf(Token token) {
    return List.of(SOURCE, sourceOf(token));
  }
}
