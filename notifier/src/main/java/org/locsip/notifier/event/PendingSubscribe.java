package org.locsip.notifier.event;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Outcome;

/**
 * A SUBSCRIBE that awaits its answer.
 *
 * @param dialogChange what it changes in the dialog, if it is accepted
 */
public record PendingSubscribe(
    Duration lifetime, UnaryOperator<Dialog> dialogChange, Consumer<Outcome> reply) {
  public PendingSubscribe(Duration lifetime, Consumer<Outcome> reply) {
    this(lifetime, UnaryOperator.identity(), reply);
  }

  /** Whether it is an unsubscription or a one-time fetch. */
  public boolean isLast() {
    return lifetime.isZero();
  }

  /** With {@code suppressed}, no notification follows (RFC 5839 6.3). */
  public void accept(boolean suppressed) {
    reply.accept(new Outcome.Subscribed(lifetime, suppressed));
  }

  public void refuse(Outcome refusal) {
    reply.accept(refusal);
  }
}
