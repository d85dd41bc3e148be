package org.locsip.server;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.locsip.accounts.LoggedPerson;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.NodeQuery.AboutPerson;
import org.locsip.notifier.inspect.NodeQuery.Answer;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.Scheduler;

/**
 * Answers the queries about a person on this node. One may take minutes, which is longer than nodes
 * wait for each other, so it runs as a job that the asker polls.
 */
final class PersonQueries implements AutoCloseable {
  private static final int TIMEOUT_SECONDS = 30;

  private final Path data;
  private final Cluster cluster;
  private final Scheduler scheduler;
  private final NodeErasure erasure;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(work -> new Thread(work, "locsip-personal-data"));
  private final Cache<AboutPerson, CompletableFuture<Answer>> jobs =
      Caffeine.newBuilder()
          .expireAfterAccess(Duration.ofSeconds(20))
          .scheduler(com.github.benmanes.caffeine.cache.Scheduler.systemScheduler())
          .build();

  PersonQueries(Path data, Cluster cluster, Scheduler scheduler, NodeErasure erasure) {
    this.data = data;
    this.cluster = cluster;
    this.scheduler = scheduler;
    this.erasure = erasure;
  }

  /** Within a second. */
  CompletableFuture<Answer> answer(AboutPerson query) {
    List<Integer> shards =
        IntStream.range(0, Shards.COUNT).filter(cluster::serves).boxed().toList();
    return jobs.get(
            query, first -> CompletableFuture.supplyAsync(() -> run(query, shards), threads))
        .copy()
        .completeOnTimeout(new NodeQuery.Pending(shards), 1, TimeUnit.SECONDS);
  }

  /** See {@link NodeErasure#withoutErased}. */
  List<Stored> withoutErased(List<Stored> records) {
    return erasure.withoutErased(records, scheduler);
  }

  private Answer run(AboutPerson query, List<Integer> shards) {
    try {
      if (query instanceof NodeQuery.Collect collect) {
        return new NodeQuery.Collected(
            shards, holdingsOf(Set.copyOf(collect.person())), erasure.unfinished(collect.person()));
      } else if (query instanceof NodeQuery.ReadAudit read) {
        LoggedPerson.Lines found =
            new LoggedPerson(data, read.person()).auditLines(read.limit(), read.maxBytes());
        return new NodeQuery.AuditLines(shards, found.lines(), found.complete());
      }
      return new NodeQuery.StepDone(shards, erasure.run((NodeQuery.Erase) query));
    } catch (IOException | CompletionException e) {
      Throwable cause = e instanceof CompletionException && e.getCause() != null ? e.getCause() : e;
      boolean isSentence = cause.getMessage() != null && !(cause instanceof FileSystemException);
      return new NodeQuery.Failed(
          shards, isSentence ? String.valueOf(cause.getMessage()) : cause.toString());
    }
  }

  private Holdings holdingsOf(Set<UserId> person) {
    return PersonalState.all(erasure.modules().stream().map(module -> module.holdingsOf(person)))
        .thenApply(Holdings::merge)
        .orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  @Override
  public void close() {
    threads.shutdown();
  }
}
