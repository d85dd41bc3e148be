package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.PairHold.Basis;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord.Pair;

/**
 * Serves one request of the core or the operator about a Target's {@link Pairing}. It is answered
 * once both URIs have stored the change.
 */
public final class PairRequests {
  private final Target target;
  private final Consumer<Message> reply;

  private PairRequests(Target target, Consumer<Message> reply) {
    this.target = target;
    this.reply = reply;
  }

  /** In the Target's turn. */
  public static void serve(
      Target target, TargetMessage.AboutPair message, Consumer<Message> reply) {
    PairRequests request = new PairRequests(target, reply);
    if (message instanceof TargetMessage.Registered registered) {
      request.register(registered);
    } else if (message instanceof TargetMessage.PairWith pair) {
      request.hold(pair.alias(), PairHold.BY_OPERATOR);
    } else if (message instanceof TargetMessage.Unpair unpair) {
      request.unpair(unpair.from(), request::report);
    } else {
      request.report();
    }
  }

  private void register(TargetMessage.Registered registered) {
    UserId held = state().registeredUntil() == null ? null : target.alias();
    List<UserId> associated = registered.associated();
    UserId alias = associated == null ? held : preferred(associated);
    if (registered.lifetime().isZero()) {
      endRegistration(this::report);
    } else if (hasLostNumber(held, alias)) {
      unpair(null, () -> register(registered));
    } else if (held != null && !held.equals(alias)) {
      endRegistration(() -> register(registered));
    } else if (alias == null) {
      report();
    } else if (target.alias() == null && !hasRoomForBoth()) {
      reply.accept(Refused.MEMORY_FULL);
    } else {
      Instant until = target.executor().now().plus(registered.lifetime());
      hold(alias, new PairHold(Basis.REGISTRATION, until));
    }
  }

  /**
   * A name gives up a number that the core no longer lists for it, unless the operator has paired
   * them. The reverse would take a number from its holder.
   */
  private boolean hasLostNumber(@Nullable UserId held, @Nullable UserId listed) {
    UserId number = target.alias();
    return number != null
        && number.isTel()
        && (held != null || listed != null)
        && !number.equals(listed)
        && !PairHold.BY_OPERATOR.equals(state().hold());
  }

  /** A user who has several keeps the one that is paired. */
  private @Nullable UserId preferred(List<UserId> associated) {
    UserId alias = target.alias();
    return alias != null && associated.contains(alias)
        ? alias
        : associated.stream().findFirst().orElse(null);
  }

  private boolean hasRoomForBoth() {
    return target.memory().admits(Shards.of(target.id()), Demand.NEW, 2L * HeapCost.TARGET);
  }

  private void hold(UserId alias, PairHold hold) {
    target
        .pairing()
        .claim(
            alias,
            answer -> {
              if (answer.equals(Message.DONE)) {
                store(current -> paired(current, alias).withHold(hold), false, this::report);
              } else if (answer.equals(Refused.TAKEN)) {
                auditRefusal(alias, hold.basis());
                reply.accept(Refused.TAKEN);
              } else {
                reply.accept(Refused.MOVED);
              }
            });
  }

  private TargetState paired(TargetState current, UserId alias) {
    return current.pair() != null
        ? current
        : current.withPair(Pair.of(alias, LocationContent.UNKNOWN, null), target.executor().now());
  }

  private void auditRefusal(UserId alias, Basis basis) {
    UserId sip = alias.isTel() ? target.id() : alias;
    UserId tel = alias.isTel() ? alias : target.id();
    target
        .services()
        .context()
        .pairAudit()
        .accept(new PairEvent(PairEvent.Kind.PAIR_REFUSED, sip, tel, basis));
  }

  private void endRegistration(Runnable then) {
    if (state().registeredUntil() == null) {
      then.run();
      return;
    }
    store(
        current -> {
          TargetState next = current.withoutHold(Basis.REGISTRATION);
          return next.withPair(Pairing.ifHeld(next.pair(), next), target.executor().now());
        },
        true,
        then);
  }

  /**
   * Drops every hold here, and then has the alias do the same, unless it comes {@code from} that.
   */
  private void unpair(@Nullable UserId from, Runnable then) {
    UserId alias = target.alias();
    if (alias == null || (from != null && !from.equals(alias))) {
      then.run();
      return;
    }
    Runnable atAlias =
        () -> {
          var unused =
              target
                  .messenger()
                  .send(new TargetMessage.Unpair(alias, target.id()))
                  .thenAccept(answer -> proceedIf(answer instanceof PairReport, then));
        };
    store(
        current ->
            current
                .withPublications(current.publications().namingNoAlias())
                .withPair(null, target.executor().now()),
        true,
        from == null ? atAlias : then);
  }

  /**
   * Stores the change here and at the alias, and then goes on in turn.
   *
   * @param endsHold such a change takes effect even if it cannot be stored, as no core repeats it
   */
  private void store(UnaryOperator<TargetState> change, boolean endsHold, Runnable then) {
    target
        .state()
        .commit(
            change,
            stored -> {
              if (target.executor().isClosed() || (!stored && !endsHold)) {
                reply.accept(Refused.NOT_STORED);
                return;
              }
              if (!stored) {
                target.state().amend(change.apply(state()));
              }
              var unused =
                  target
                      .pairing()
                      .ownStateChanged(null)
                      .thenAccept(shared -> proceedIf(stored && shared, then));
              target.fixesChanged();
            });
  }

  private void proceedIf(boolean stored, Runnable then) {
    if (stored) {
      target.executor().serve(reply, then);
    } else {
      reply.accept(Refused.NOT_STORED);
    }
  }

  private void report() {
    reply.accept(new PairReport(target.alias(), state().hold()));
  }

  private TargetState state() {
    return target.state().value();
  }
}
