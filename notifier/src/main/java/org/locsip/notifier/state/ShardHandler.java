package org.locsip.notifier.state;

import java.util.concurrent.CompletionStage;

/** The application, as the store and the cluster see it. */
public interface ShardHandler extends ShardState {
  /** Called in the order of the messages, and never waits. */
  CompletionStage<Message> receive(Message message);
}
