package org.locsip.notifier.feed;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.MessageLinks;

/**
 * Asks the Targets of some events whether their present rules still grant them. The answers stand
 * until one of those Targets recalls its own, or its documents change: one that has left the feed
 * recalls nothing.
 */
final class Confirmation {
  private final Map<UserId, List<FeedSegment.Entry>> byTarget = new HashMap<>();
  private final Map<Long, Boolean> granted = new ConcurrentHashMap<>();
  private final Consumer<UserId> listener = this::recall;
  private final DocumentListeners documents;
  private final int count;
  private volatile boolean stands = true;

  Confirmation(List<FeedSegment.Entry> entries, DocumentListeners documents) {
    this.documents = documents;
    count = entries.size();
    for (FeedSegment.Entry entry : entries) {
      UserId target = entry.event().target();
      if (target == null || entry.evidence().equals(Evidence.NONE)) {
        granted.put(entry.slot(), true);
      } else {
        byTarget.computeIfAbsent(target, first -> new ArrayList<>(1)).add(entry);
      }
    }
  }

  /** Complete once each Target has answered, or failed to. */
  CompletableFuture<Void> ask(FeedRecord feed, MessageLinks links) {
    byTarget.keySet().forEach(target -> documents.add(target, listener));
    return CompletableFuture.allOf(
        byTarget.entrySet().stream()
            .map(each -> ask(feed, links, each.getKey(), each.getValue()).toCompletableFuture())
            .toArray(CompletableFuture<?>[]::new));
  }

  private CompletionStage<Boolean> ask(
      FeedRecord feed, MessageLinks links, UserId target, List<FeedSegment.Entry> entries) {
    List<Evidence> evidence = entries.stream().map(FeedSegment.Entry::evidence).toList();
    return links
        .sendOnce(new TargetMessage.Confirm(target, feed.dialog().id(), feed.watcher(), evidence))
        .handle(
            (answer, failure) -> {
              if (answer instanceof TargetMessage.Confirmed confirmed) {
                for (int i = 0; i < entries.size(); i++) {
                  granted.put(entries.get(i).slot(), !confirmed.withheld().contains(i));
                }
              }
              return true;
            });
  }

  /** By slot, for each event whose Target has answered. */
  Map<Long, Boolean> granted() {
    return granted;
  }

  boolean isComplete() {
    return granted.size() == count;
  }

  void recall(UserId target) {
    if (byTarget.containsKey(target)) {
      stands = false;
    }
  }

  /** Its page must not leave. */
  void close() {
    stands = false;
    byTarget.keySet().forEach(target -> documents.remove(target, listener));
  }

  /** From any thread. */
  boolean stands() {
    return stands;
  }
}
