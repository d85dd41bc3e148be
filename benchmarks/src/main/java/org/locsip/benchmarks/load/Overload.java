package org.locsip.benchmarks.load;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Offers more updates than the server can take. A refused emergency voids the run. */
@Command(name = "overload", description = "Goodput, latency and heap beyond capacity.")
final class Overload implements Callable<Integer> {
  private static final int ONE_EMERGENCY_IN = 100;
  private static final Duration LONGEST_WARM_UP = Duration.ofSeconds(80);

  @Option(names = "--relay", description = "Ten NOTIFYs for each update, in place of the fleet.")
  boolean relay;

  @Option(names = "--targets", description = "Enough that the offer never waits for an idle one.")
  int targets = 10_000;

  @Option(names = "--factor", description = "The offered rate over the peak rate.")
  double factor = 2;

  @Option(names = "--seconds", description = "Of each phase.")
  int seconds = 20;

  @Option(names = "--rounds", description = "The phases take turns, as a machine's speed drifts.")
  int rounds = 3;

  @Option(names = "--apart", description = "Give the generator a core, and the server the others.")
  boolean apart;

  private long updates;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.create();
        LocsipServer server = new LocsipServer(scratch.folder(), "");
        Generator generator = server.newGenerator()) {
      Population all =
          Population.of("van", targets, 10, relay ? FenceLayout.NONE : FenceLayout.CIRCLES);
      server.admit(all);
      generator.populate(all);
      Function<SimulatedTarget, Operation> workload =
          target -> generator.operations.update(target, ++updates % ONE_EMERGENCY_IN == 0);
      Duration time = Duration.ofSeconds(seconds);
      LoadProfile saturating = LoadProfile.saturating(time);
      server.warmUp(generator, all, Workload.FLEET, LONGEST_WARM_UP);
      generator.run(all, workload, saturating);
      if (apart) {
        Cores.divide(server.pid());
      }
      long heapAtPeak = server.liveHeapBytes();
      // That collection has shrunk the heap, and no counted phase should pay for growing it again.
      generator.run(all, workload, saturating);
      PhaseResult peak = new PhaseResult();
      PhaseResult beyond = new PhaseResult();
      Ratio ofPeak = new Ratio();
      for (int round = 0; round < rounds; round++) {
        // For a second after overload, the server still refuses what would queue.
        generator.run(all, workload, LoadProfile.warming(Long.MAX_VALUE));
        PhaseResult capacity = generator.run(all, workload, saturating);
        Benchmark.log("at capacity", capacity);
        PhaseResult excess =
            generator.run(all, workload, LoadProfile.overloading(time, factor * capacity.rate()));
        Benchmark.log("beyond it", excess);
        peak.add(capacity);
        beyond.add(excess);
        ofPeak.add(excess.rate(), capacity.rate());
      }

      Table table =
          new Table(
              "load",
              "offered /s",
              "served /s",
              "of peak",
              "503 /s",
              "p50 ms",
              "p99 ms",
              "heap MB",
              "sent twice");
      row(table, "at capacity", peak, "100 %", heapAtPeak);
      row(table, "beyond it", beyond, percent(ofPeak), server.liveHeapBytes());
      System.out.print(table);
    }
    return 0;
  }

  private static String percent(Ratio ratio) {
    String margin = Double.isNaN(ratio.margin()) ? "" : " ± " + Math.round(100 * ratio.margin());
    return Math.round(100 * ratio.value()) + " %" + margin;
  }

  private static void row(
      Table table, String load, PhaseResult result, String ofPeak, long heapBytes) {
    table.row(
        load,
        result.offered * 1e9 / result.wallNanos,
        result.rate(),
        ofPeak,
        Math.round(result.refused * 1e9 / result.wallNanos),
        result.latencyMillis(50),
        result.latencyMillis(99),
        heapBytes / 1e6,
        result.repeats);
  }
}
