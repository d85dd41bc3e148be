package org.locsip.notifier.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.ShardKey;

class SerialExecutorTest {
  private final ManualScheduler scheduler = new ManualScheduler();
  private final List<Object> log = new ArrayList<>();
  private final CompletableFuture<String> write = new CompletableFuture<>();
  private final SerialExecutor executor = executor(false, () -> {});

  private SerialExecutor executor(boolean urgent, SerialExecutor.Owner owner) {
    return new SerialExecutor(scheduler, new ShardKey("key"), 2, urgent, owner);
  }

  private Runnable task(String name) {
    return () -> log.add(name);
  }

  @Test
  void tasksWaitInOrderForAHeldStageAndOthersOnTheThreadDoNot() {
    executor.hold(write, "failed", log::add);
    executor.execute(task("first"));
    executor.execute(task("second"));
    executor(false, () -> {}).execute(task("other"));
    scheduler.settle();
    executor.next(task("next"));
    assertThat(log).containsExactly("other");

    write.complete("stored");
    scheduler.settle();
    assertThat(log).containsExactly("other", "stored", "next", "first", "second");
    assertThat(executor.isIdle()).isTrue();
  }

  @Test
  void aStageThatFailsGivesItsStandIn() {
    executor.hold(write, "failed", log::add);
    write.completeExceptionally(new IllegalStateException());
    scheduler.settle();
    assertThat(log).containsExactly("failed");
  }

  @Test
  void anAwaitedResultIsTakenDuringASuspensionAndCanEndIt() {
    executor.setSuspended(true);
    executor.await(write, "failed", result -> executor.setSuspended(false));
    executor.timer(task("timer")).fireBy(scheduler.now());
    scheduler.settle();
    assertThat(log).isEmpty();

    write.complete("rules");
    scheduler.settle();
    assertThat(log).containsExactly("timer");
  }

  @Test
  void onlyRequestsCountTowardTheLimitAndEachThatRunsMakesRoom() {
    executor.hold(write, "failed", result -> {});
    executor.inTurn(() -> {});
    executor.serve(log::add, task("first"));
    executor.submit(log::add, task("second"));
    executor.submit(log::add, task("third"));
    write.complete("stored");
    scheduler.settle();
    executor.serve(log::add, task("fourth"));
    assertThat(log).containsExactly(Refused.QUEUE_FULL, "first", "second", "fourth");
  }

  @Test
  void closingAnswersTheRequestsThatWaitAndThoseThatFollow() {
    executor.hold(write, "closed", log::add);
    executor.serve(log::add, task("request"));
    executor.inTurn(task("task"));
    executor.close();
    executor.serve(log::add, task("late"));
    write.complete("stored");
    scheduler.settle();
    assertThat(log).containsExactly(Refused.MOVED, Refused.MOVED, "closed");
  }

  @Test
  void aRequestThatThrowsIsAnsweredAndTheOwnerFollowsEveryTask() {
    SerialExecutor owned = executor(false, () -> log.add("after"));
    owned.submit(
        log::add,
        () -> {
          throw new IllegalStateException("on purpose");
        });
    owned.execute(task("task"));
    scheduler.settle();
    assertThat(log).containsExactly(Refused.INTERNAL_ERROR, "after", "task", "after");
  }

  @Test
  void urgentTasksOvertakeOthersButNotEachOther() {
    SerialExecutor urgent = executor(true, () -> {});
    executor.execute(task("plain"));
    urgent.execute(task("first"));
    urgent.execute(task("second"));
    scheduler.settle();
    assertThat(log).containsExactly("first", "second", "plain");
  }
}
