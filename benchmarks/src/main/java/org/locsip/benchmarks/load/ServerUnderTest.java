package org.locsip.benchmarks.load;

import java.io.IOException;
import java.time.Duration;

/** A running server under test. */
interface ServerUnderTest extends AutoCloseable {
  int sipPort();

  /** Of all its processes, since they began. */
  Duration cpu();

  /** Lets each Target's watchers see it. */
  void admit(Population population) throws IOException, InterruptedException;

  /** How long its just-in-time compiler has worked, if it has one. */
  Duration compiling() throws IOException, InterruptedException;

  @Override
  void close() throws IOException;

  /** Loads it until its JIT compiler is nearly idle, or the time is up. */
  default void warmUp(
      Generator generator, Population population, Workload workload, Duration longest)
      throws IOException, InterruptedException {
    long end = System.nanoTime() + longest.toNanos();
    long left = workload.maxOperations(population.targets.size());
    Duration compiled = compiling();
    int idleRounds = 0;
    do {
      Duration before = compiled;
      left -=
          generator.run(population, workload.of(generator), LoadProfile.warming(left)).completed();
      compiled = compiling();
      idleRounds =
          compiled.minus(before).compareTo(LoadProfile.WARMING.dividedBy(15)) < 0
              ? idleRounds + 1
              : 0;
    } while (idleRounds < (compiled.isZero() ? 1 : 2) && left > 0 && System.nanoTime() - end < 0);
  }

  default Generator newGenerator() throws IOException {
    return new Generator(sipPort(), this::cpu, Duration.ofSeconds(32));
  }
}
