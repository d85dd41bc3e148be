package org.locsip.notifier.event;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.locsip.notifier.model.FeedEvent;

/** One notification on its way. The sender's thread and the subscription's both move it on. */
final class Transmission {
  private enum Stage {
    QUEUED,
    WITHDRAWN,
    SENT,
    SENT_WITHOUT_RETRANSMISSION
  }

  private final AtomicReference<Stage> stage = new AtomicReference<>(Stage.QUEUED);

  /** Those of a feed's page, for the traces of their Targets. */
  final List<FeedEvent> events;

  Transmission(List<FeedEvent> events) {
    this.events = events;
  }

  /** The sender asks before each transmission. After the first, it cannot be withdrawn. */
  boolean mayTransmit() {
    return stage.compareAndSet(Stage.QUEUED, Stage.SENT) || stage.get() == Stage.SENT;
  }

  /** False if it has left. */
  boolean withdraw() {
    return stage.compareAndSet(Stage.QUEUED, Stage.WITHDRAWN);
  }

  boolean isWithdrawn() {
    return stage.get() == Stage.WITHDRAWN;
  }

  boolean hasLeft() {
    Stage now = stage.get();
    return now != Stage.QUEUED && now != Stage.WITHDRAWN;
  }

  void suspendRetransmission() {
    stage.compareAndSet(Stage.SENT, Stage.SENT_WITHOUT_RETRANSMISSION);
  }

  void resumeRetransmission() {
    stage.compareAndSet(Stage.SENT_WITHOUT_RETRANSMISSION, Stage.SENT);
  }
}
