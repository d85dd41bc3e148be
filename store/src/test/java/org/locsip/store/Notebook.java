package org.locsip.store;

import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.ShardHandler;

/** A shard handler that remembers what it was given, and answers a message with itself. */
public class Notebook implements ShardHandler {
  public final Map<Integer, List<Stored>> shards = new ConcurrentHashMap<>();
  public final Queue<Message> received = new ConcurrentLinkedQueue<>();

  public List<Note> notes() {
    return shards.values().stream().flatMap(List::stream).map(Note.class::cast).toList();
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    shards.put(shard, records);
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    shards.remove(shard);
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletionStage<Message> receive(Message message) {
    received.add(message);
    return CompletableFuture.completedFuture(message);
  }
}
