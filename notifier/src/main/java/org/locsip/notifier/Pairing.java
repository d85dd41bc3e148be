package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.Pair;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * Makes a SIP and a tel URI one Target (LOCSIP 5.2.1). They are two Target objects, perhaps on two
 * nodes, that show each other's fixes, each under its own rules. A pair lasts while either side has
 * a publication that named both, and nobody else can join it meanwhile.
 */
final class Pairing {
  /** How long a claim is kept for its share, and a share past its time for the next. */
  private static final Duration GRACE = Duration.ofSeconds(30);

  private final Target target;
  private @Nullable Pair pair;
  private @Nullable UserId promised;
  private @Nullable Instant promisedUntil;
  private int unansweredShares;

  Pairing(Target target, @Nullable Pair restored) {
    this.target = target;
    pair = restored;
    if (restored != null) {
      target.targets().borrow(restored.alias(), target.id());
    }
  }

  @Nullable Pair pair() {
    return pair;
  }

  @Nullable UserId alias() {
    return pair == null ? null : pair.alias();
  }

  /** The newest fix that has been published under the alias. */
  LocationContent theirs() {
    return pair == null ? LocationContent.UNKNOWN : pair.newest();
  }

  boolean isIdle() {
    return pair == null && promised == null;
  }

  /** Whether the alias is so far behind that a new fix should be refused. */
  boolean isBehind() {
    return unansweredShares >= OverloadThresholds.MAX_ALIAS_QUEUE;
  }

  // Making a pair

  /** Who the Target belongs to, or is about to. */
  @Nullable UserId spokenFor() {
    return pair == null ? promised : pair.alias();
  }

  private boolean isFreeFor(UserId other) {
    return spokenFor() == null || other.equals(spokenFor());
  }

  /** Out of turn, since two Targets may be claiming each other. False if it is another's. */
  boolean promiseTo(UserId other) {
    if (!isFreeFor(other)) {
      return false;
    }
    if (pair == null) {
      promised = other;
      promisedUntil = target.now().plus(GRACE);
      target.setExpiry();
    }
    return true;
  }

  /** Asks the other side, and says {@link Message#DONE} if the two may be a pair. */
  void claim(UserId other, Consumer<Message> then) {
    if (other.equals(alias())) {
      then.accept(Message.DONE);
    } else if (!promiseTo(other)) {
      then.accept(Refused.TAKEN);
    } else {
      TargetMessage claim = new TargetMessage.ClaimAlias(other, target.id());
      target
          .turns()
          .hold(
              target.outside().cluster().ask(Shards.of(other), claim),
              Refused.MOVED,
              answer -> {
                if (!answer.equals(Message.DONE)) {
                  promised = null;
                }
                then.accept(answer);
              });
    }
  }

  /**
   * The pair that there would be with these publications, the last of which may have joined one.
   */
  @Nullable Pair with(List<Publication> publications, @Nullable UserId joined) {
    return lasting(
        pair == null && joined != null ? new Pair(joined, LocationContent.UNKNOWN, null) : pair,
        publications);
  }

  private static @Nullable Pair lasting(@Nullable Pair pair, List<Publication> own) {
    return pair == null || (pair.heldUntil() == null && heldUntil(own, pair.alias()) == null)
        ? null
        : pair;
  }

  private static @Nullable Instant heldUntil(List<Publication> publications, UserId alias) {
    return publications.stream()
        .filter(publication -> alias.equals(publication.alias()))
        .map(Publication::expires)
        .max(Comparator.naturalOrder())
        .orElse(null);
  }

  // Keeping in step

  /** The Target's own publications have changed. */
  void follow() {
    var unused = become(lasting(pair, target.publications().all()));
  }

  /** Takes that pair, and tells the other side. The result is whether that side has stored it. */
  CompletableFuture<Boolean> become(@Nullable Pair next) {
    UserId told = next == null ? alias() : next.alias();
    take(next);
    return told == null ? CompletableFuture.completedFuture(true) : tell(told);
  }

  /** After a restart, as the last share may not have arrived. */
  void share() {
    if (pair != null) {
      var unused = tell(pair.alias());
    }
  }

  private CompletableFuture<Boolean> tell(UserId other) {
    Publications own = target.publications();
    Pair ours = new Pair(target.id(), own.newest(), heldUntil(own.all(), other));
    unansweredShares++;
    return target
        .call(new TargetMessage.AliasState(other, ours))
        .thenApply(
            answer -> {
              unansweredShares--;
              if (answer.equals(Refused.TAKEN)) {
                target.turns().inTurn(() -> part(other));
              }
              return answer.equals(Message.DONE) || answer.equals(Refused.TAKEN);
            });
  }

  /** The other side lost its promise in a crash, and has joined a third. */
  private void part(UserId other) {
    if (other.equals(alias())) {
      take(null);
      target.checkpoints().lags();
      target.relocate();
    }
  }

  /** The other side's share. It is stored before it is answered, as a PUBLISH would be. */
  void hear(Pair theirs, Consumer<Message> reply) {
    Pair next = lasting(theirs, target.publications().all());
    if (!isFreeFor(theirs.alias())) {
      reply.accept(theirs.heldUntil() == null ? Message.DONE : Refused.TAKEN);
    } else if (Objects.equals(next, pair)) {
      reply.accept(Message.DONE);
    } else {
      boolean isNew = pair == null;
      target
          .checkpoints()
          .commit(
              target.publications().all(),
              next,
              saved -> {
                // Stored or not, the pair must not outlast the other side's publication.
                if (!target.turns().isClosed()) {
                  take(next);
                  target.relocate();
                }
                if (isNew) {
                  share();
                }
                reply.accept(saved ? Message.DONE : Refused.NOT_STORED);
              });
    }
  }

  private void take(@Nullable Pair next) {
    UserId before = alias();
    pair = next;
    UserId after = alias();
    if (Objects.equals(before, after)) {
      return;
    }
    promised = null;
    Targets targets = target.targets();
    if (after != null) {
      targets.borrow(after, target.id());
    }
    // Until the old alias's rules are out of force here, a change to them must wait for this
    // Target.
    var unused =
        target
            .aliasChanged()
            .thenRun(
                () -> {
                  if (before != null) {
                    targets.giveBack(before, target.id());
                  }
                });
  }

  @Nullable Instant nextExpiry() {
    return DeadlineTimer.earlier(promised == null ? null : promisedUntil, lapsesAt());
  }

  /** The other side says when its publication ends. This is for when it never does. */
  private @Nullable Instant lapsesAt() {
    return pair == null || pair.heldUntil() == null ? null : pair.heldUntil().plus(GRACE);
  }

  /** True if the other side's hold has lapsed. */
  boolean expire(Instant now) {
    if (DeadlineTimer.isDue(promisedUntil, now)) {
      promised = null;
    }
    if (pair == null || !DeadlineTimer.isDue(lapsesAt(), now)) {
      return false;
    }
    pair = new Pair(pair.alias(), LocationContent.UNKNOWN, null);
    return true;
  }

  void close() {
    if (pair != null) {
      target.targets().giveBack(pair.alias(), target.id());
    }
  }
}
