package org.locsip.notifier;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.Cluster;

/**
 * Makes a SIP and a tel URI one Target, on whichever nodes they are. Each answer is a {@link
 * PairReport} of the first URI afterwards, or a {@link Refused}. No call blocks.
 */
public record Pairs(Cluster cluster) {
  /** See {@link TargetMessage.Registered}. */
  public CompletionStage<Message> register(
      UserId user, @Nullable List<UserId> associated, Duration lifetime) {
    return ask(new TargetMessage.Registered(user, associated, lifetime));
  }

  /** Until {@link #unpair}. */
  public CompletionStage<Message> pair(UserId sip, UserId tel) {
    return ask(new TargetMessage.PairWith(sip, tel));
  }

  public CompletionStage<Message> unpair(UserId either) {
    return ask(new TargetMessage.Unpair(either, null));
  }

  public CompletionStage<Message> find(UserId either) {
    return ask(new TargetMessage.InspectPair(either));
  }

  private CompletionStage<Message> ask(TargetMessage.AboutPair message) {
    return cluster.ask(Shards.of(message.key()), message).exceptionally(noNode -> Refused.MOVED);
  }
}
