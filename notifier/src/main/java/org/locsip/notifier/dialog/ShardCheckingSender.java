package org.locsip.notifier.dialog;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;

/**
 * Lets a NOTIFY leave only while this node serves its dialog's shard. A node that is cut off from
 * its cluster may have missed a change of rules.
 */
public final class ShardCheckingSender implements NotifySender {
  private final Cluster cluster;
  private final NotifySender wire;
  private final Counter sent;

  public ShardCheckingSender(Cluster cluster, NotifySender wire, MeterRegistry meters) {
    this.cluster = cluster;
    this.wire = wire;
    sent = Counter.builder("locsip.notifications").description("NOTIFYs sent").register(meters);
  }

  @Override
  public CompletionStage<NotifyResponse> send(Notify notify, BooleanSupplier stillWanted) {
    int shard = Shards.of(ShardKey.of(notify.dialog().id()));
    CompletableFuture<NotifyResponse> answer = new CompletableFuture<>();
    AtomicBoolean left = new AtomicBoolean();
    BooleanSupplier mayLeave =
        () -> {
          if (left.get()) {
            return cluster.serves(shard) && stillWanted.getAsBoolean();
          }
          if (!cluster.serves(shard)) {
            answer.complete(NotifyResponse.NOT_YET);
            return false;
          }
          boolean wanted = stillWanted.getAsBoolean();
          left.set(wanted);
          sent.increment(wanted ? 1 : 0);
          return wanted;
        };
    var unused =
        wire.send(notify, mayLeave)
            .whenComplete(
                (response, failure) -> {
                  if (failure == null) {
                    answer.complete(response);
                  } else {
                    answer.completeExceptionally(failure);
                  }
                });
    return answer;
  }
}
