package org.locsip.notifier.runtime;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.model.Erased;

/** A module's state about people, in this node's shards. Any thread may call it. */
public interface PersonalState {
  /** The person has a SIP URI, a tel URI or both. */
  CompletableFuture<Holdings> holdingsOf(Set<UserId> person);

  /**
   * Complete once the state is out of use. The store follows. Messages that are on their way can
   * bring some back, so it is called again.
   *
   * @param graceful whether a subscription stays until its last notification has been answered
   */
  CompletableFuture<?> erase(Erased erased, boolean graceful);

  /** The results of all these stages, in their order. */
  static <T> CompletableFuture<List<T>> all(Stream<CompletableFuture<T>> stages) {
    List<CompletableFuture<T>> begun = stages.toList();
    return CompletableFuture.allOf(begun.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> begun.stream().map(CompletableFuture::join).toList());
  }
}
