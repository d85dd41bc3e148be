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
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.Pair;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;

/**
 * Makes a SIP and a tel URI one Target (LOCSIP 5.2.1). They are two Target objects, perhaps on two
 * nodes, that show each other's fixes, each under its own rules. A pair lasts while either side has
 * a {@link PairHold}, and nobody else can join it meanwhile. The {@link Compositor} makes the holds
 * of publications, and {@link PairRequests} the others.
 */
public final class Pairing {
  /** How long a URI is reserved for an alias, and how long an alias's expired state is kept. */
  private static final Duration GRACE = Duration.ofSeconds(30);

  private static final CompletableFuture<Boolean> NO_ALIAS =
      CompletableFuture.completedFuture(true);

  private final UserId id;
  private final DurableRecord<TargetState> state;
  private final Messenger messenger;
  private final TargetServices services;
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
      TargetServices services,
      LocationListener listener) {
    this.id = id;
    this.state = state;
    this.messenger = messenger;
    this.services = services;
    this.listener = listener;
    announced = state.value().alias();
    if (announced != null) {
      services.aliases().add(announced, id);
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
    TargetState next = state.value().withPublications(publications);
    // An alias that an old publication names, and that was lost since, is not taken up again.
    return pair() == null && named != null && named.equals(reservedFor)
        ? ifHeld(Pair.of(named, LocationContent.UNKNOWN, null), next)
        : ifHeld(pair(), next);
  }

  /** Null unless one of the two sides holds the pair. */
  static @Nullable Pair ifHeld(@Nullable Pair pair, TargetState own) {
    return pair == null || (pair.heldUntil() == null && own.ownHoldOn(pair.alias()) == null)
        ? null
        : pair;
  }

  // Keeping the two sides in step

  /** Updates the other side. The result is whether that has stored the change. */
  CompletableFuture<Boolean> ownStateChanged(@Nullable TrackPoint late) {
    UserId before = announced;
    setPair(ifHeld(pair(), state.value()));
    UserId other = announced == null ? before : announced;
    return other == null ? NO_ALIAS : sendState(other, late);
  }

  /** The other side is not told: it is erased too, or has its own reference to this one erased. */
  void stateErased() {
    setPair(pair());
  }

  /** After a restart, as the last state may not have arrived. */
  void resendState() {
    if (announced != null) {
      var unused = sendState(announced, null);
    }
  }

  private CompletableFuture<Boolean> sendState(UserId other, @Nullable TrackPoint late) {
    TargetState own = state.value();
    unconfirmed++;
    return messenger
        .send(
            new TargetMessage.AliasState(
                other, Pair.of(id, own.publications().newest(), own.ownHoldOn(other)), late))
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
    Pair next = ifHeld(theirs, state.value());
    Track track = theirs.alias().equals(alias()) ? listener.track() : null;
    TrackPoint gathered = late != null && track != null && track.gather(late) ? late : null;
    if (!isFreeFor(theirs.alias())) {
      reply.accept(theirs.heldUntil() == null ? Message.DONE : Refused.TAKEN);
    } else if (gathered == null && Objects.equals(next, pair())) {
      reply.accept(Message.DONE);
    } else {
      boolean isNew = pair() == null;
      Instant now = messenger.now();
      state.commit(
          current -> current.withPair(next, now),
          stored -> {
            if (!stored && track != null && gathered != null) {
              track.discard(gathered);
            }
            // Stored or not, the pair must not outlast the other side's hold.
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
      state.amend(state.value().withPair(next, messenger.now()));
    }
    UserId before = announced;
    announced = alias();
    if (Objects.equals(before, announced)) {
      return;
    }
    reservedFor = null;
    audit(before);
    if (announced != null) {
      services.aliases().add(announced, id);
    }
    // Until the old alias's rules no longer apply here, a change to them must wait for this Target.
    CompletableFuture<Void> rulesReplaced = listener.aliasChanged();
    if (before != null) {
      var unused = rulesReplaced.thenRun(() -> services.aliases().remove(before, id));
    }
  }

  /** Both sides see each change, and the SIP URI's writes the line. */
  private void audit(@Nullable UserId before) {
    if (id.isTel()) {
      return;
    }
    Consumer<PairEvent> log = services.context().pairAudit();
    if (before != null) {
      log.accept(new PairEvent(PairEvent.Kind.UNPAIRED, id, before, null));
    }
    PairHold hold = state.value().hold();
    if (announced != null && hold != null) {
      log.accept(new PairEvent(PairEvent.Kind.PAIRED, id, announced, hold.basis()));
    }
  }

  @Nullable Instant nextExpiry() {
    return DeadlineTimer.earlier(
        DeadlineTimer.earlier(reservedFor == null ? null : reservedUntil, lapsesAt()),
        state.value().registeredUntil());
  }

  /** The other side says when its hold ends. This is for when it never does. */
  private @Nullable Instant lapsesAt() {
    Pair pair = pair();
    return pair == null || pair.heldUntil() == null || pair.heldBy() == PairHold.Basis.OPERATOR
        ? null
        : pair.heldUntil().plus(GRACE);
  }

  /** True if its own registration, or the other side's hold, has lapsed. */
  boolean expire(Instant now) {
    if (DeadlineTimer.isDue(reservedUntil, now)) {
      reservedFor = null;
    }
    boolean deregistered = DeadlineTimer.isDue(state.value().registeredUntil(), now);
    if (deregistered) {
      state.amend(state.value().withoutHold(PairHold.Basis.REGISTRATION));
    }
    UserId alias = alias();
    if (alias == null || !DeadlineTimer.isDue(lapsesAt(), now)) {
      return deregistered;
    }
    setPair(Pair.of(alias, LocationContent.UNKNOWN, null));
    return true;
  }

  void close() {
    if (announced != null) {
      services.aliases().remove(announced, id);
    }
  }

  private @Nullable Pair pair() {
    return state.value().pair();
  }

  private @Nullable UserId alias() {
    return state.value().alias();
  }
}
