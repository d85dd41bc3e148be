package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.Pair;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;

/**
 * Makes a SIP and a tel URI one Target (LOCSIP 5.2.1). They are two Target objects, perhaps on two
 * nodes, that show each other's fixes, each under its own rules. A pair lasts while either side has
 * a publication that named both, and nobody else can join it meanwhile.
 */
public final class Pairing {
  /** How long a URI is reserved for an alias, and how long an alias's expired state is kept. */
  private static final Duration GRACE = Duration.ofSeconds(30);

  private static final CompletableFuture<Boolean> NO_ALIAS =
      CompletableFuture.completedFuture(true);

  private final UserId id;
  private final DurableRecord<TargetState> state;
  private final Messenger messenger;
  private final AliasIndex aliases;
  private final LocationListener listener;

  /** The alias that the listener and the index know of. */
  private @Nullable UserId announced;

  /** Who has claimed this Target, while there is no pair yet. */
  private @Nullable UserId reservedFor;

  private @Nullable Instant reservedUntil;
  private int unconfirmed;

  Pairing(
      UserId id,
      DurableRecord<TargetState> state,
      Messenger messenger,
      AliasIndex aliases,
      LocationListener listener) {
    this.id = id;
    this.state = state;
    this.messenger = messenger;
    this.aliases = aliases;
    this.listener = listener;
    announced = state.value().alias();
    if (announced != null) {
      aliases.add(announced, id);
    }
  }

  /** Whether the alias is so far behind that a new fix should be refused. */
  boolean isBehind() {
    return unconfirmed >= OverloadThresholds.MAX_ALIAS_QUEUE;
  }

  // Making a pair

  /** The alias, or the URI that is about to become it. */
  @Nullable UserId partner() {
    return pair() == null ? reservedFor : alias();
  }

  private boolean isFreeFor(UserId other) {
    return partner() == null || other.equals(partner());
  }

  /** Out of turn, since two Targets may be claiming each other. False if it is another's. */
  public boolean reserveFor(UserId other) {
    if (!isFreeFor(other)) {
      return false;
    }
    if (pair() == null) {
      reservedFor = other;
      reservedUntil = messenger.now().plus(GRACE);
      listener.expireBy(reservedUntil);
    }
    return true;
  }

  /** Asks the other side, and says {@link Message#DONE} if the two may be a pair. */
  void claim(UserId other, Consumer<Message> then) {
    if (other.equals(alias())) {
      then.accept(Message.DONE);
    } else if (!reserveFor(other)) {
      then.accept(Refused.TAKEN);
    } else {
      messenger.askFirst(
          new TargetMessage.ClaimAlias(other, id),
          answer -> {
            if (!answer.equals(Message.DONE)) {
              reservedFor = null;
            }
            then.accept(answer);
          });
    }
  }

  /** The pair that there would be with these publications, the last of which names that alias. */
  @Nullable Pair pairWith(Publications publications, @Nullable UserId named) {
    // An alias that an old publication names, and that was lost since, is not taken up again.
    return pair() == null && named != null && named.equals(reservedFor)
        ? ifHeld(new Pair(named, LocationContent.UNKNOWN, null), publications)
        : ifHeld(pair(), publications);
  }

  /** Null unless a publication on one of the two sides keeps the pair. */
  private static @Nullable Pair ifHeld(@Nullable Pair pair, Publications own) {
    return pair == null || (pair.heldUntil() == null && own.lastExpiryNaming(pair.alias()) == null)
        ? null
        : pair;
  }

  // Keeping the two sides in step

  /** Updates the other side. The result is whether that has stored the change. */
  CompletableFuture<Boolean> publicationsChanged(@Nullable TrackPoint late) {
    UserId before = announced;
    setPair(ifHeld(pair(), state.value().publications()));
    UserId other = announced == null ? before : announced;
    return other == null ? NO_ALIAS : sendState(other, late);
  }

  /** After a restart, as the last state may not have arrived. */
  void resendState() {
    if (announced != null) {
      var unused = sendState(announced, null);
    }
  }

  private CompletableFuture<Boolean> sendState(UserId other, @Nullable TrackPoint late) {
    Publications own = state.value().publications();
    unconfirmed++;
    return messenger
        .send(
            new TargetMessage.AliasState(
                other, new Pair(id, own.newest(), own.lastExpiryNaming(other)), late))
        .thenApply(
            answer -> {
              unconfirmed--;
              if (answer.equals(Refused.TAKEN)) {
                messenger.executor().inTurn(() -> separateFrom(other));
              }
              return answer.equals(Message.DONE) || answer.equals(Refused.TAKEN);
            });
  }

  /** The other side lost its reservation in a crash, and has joined a third. */
  private void separateFrom(UserId other) {
    if (other.equals(alias())) {
      setPair(null);
      listener.fixesChanged();
    }
  }

  /** Takes the other side's state. It is stored before it is answered, as a PUBLISH would be. */
  public void receive(Pair theirs, @Nullable TrackPoint late, Consumer<Message> reply) {
    Pair next = ifHeld(theirs, state.value().publications());
    Track track = theirs.alias().equals(alias()) ? listener.track() : null;
    TrackPoint gathered = late != null && track != null && track.gather(late) ? late : null;
    if (!isFreeFor(theirs.alias())) {
      reply.accept(theirs.heldUntil() == null ? Message.DONE : Refused.TAKEN);
    } else if (gathered == null && Objects.equals(next, pair())) {
      reply.accept(Message.DONE);
    } else {
      boolean isNew = pair() == null;
      state.commit(
          current -> current.withPair(next),
          stored -> {
            if (!stored && track != null && gathered != null) {
              track.discard(gathered);
            }
            // Stored or not, the pair must not outlast the other side's publication.
            if (!messenger.executor().isClosed()) {
              setPair(next);
              listener.fixesChanged();
            }
            if (isNew) {
              resendState();
            }
            reply.accept(stored ? Message.DONE : Refused.NOT_STORED);
          });
    }
  }

  private void setPair(@Nullable Pair next) {
    if (!Objects.equals(next, pair())) {
      state.amend(state.value().withPair(next));
    }
    UserId before = announced;
    announced = alias();
    if (Objects.equals(before, announced)) {
      return;
    }
    reservedFor = null;
    if (announced != null) {
      aliases.add(announced, id);
    }
    // Until the old alias's rules no longer apply here, a change to them must wait for this Target.
    CompletableFuture<Void> rulesReplaced = listener.aliasChanged();
    if (before != null) {
      var unused = rulesReplaced.thenRun(() -> aliases.remove(before, id));
    }
  }

  @Nullable Instant nextExpiry() {
    return DeadlineTimer.earlier(reservedFor == null ? null : reservedUntil, lapsesAt());
  }

  /** The other side says when its publication ends. This is for when it never does. */
  private @Nullable Instant lapsesAt() {
    Pair pair = pair();
    return pair == null || pair.heldUntil() == null ? null : pair.heldUntil().plus(GRACE);
  }

  /** True if the other side's publication has lapsed. */
  boolean expire(Instant now) {
    if (DeadlineTimer.isDue(reservedUntil, now)) {
      reservedFor = null;
    }
    UserId alias = alias();
    if (alias == null || !DeadlineTimer.isDue(lapsesAt(), now)) {
      return false;
    }
    setPair(new Pair(alias, LocationContent.UNKNOWN, null));
    return true;
  }

  void close() {
    if (announced != null) {
      aliases.remove(announced, id);
    }
  }

  private @Nullable Pair pair() {
    return state.value().pair();
  }

  private @Nullable UserId alias() {
    return state.value().alias();
  }
}
