package org.locsip.notifier.runtime;

import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Message;

/** The application, as the store and the cluster see it. */
public interface ShardHandler extends ShardState {
  /** Called in the order of the messages, and never waits. */
  CompletionStage<Message> receive(Message message);
}
