package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The fleet with very many subscriptions, a restart with them, and two hard kinds of Target. */
@Command(name = "scale", description = "Heap, pauses, restart time and CPU with many geofences.")
final class Scale implements Callable<Integer> {
  private static final int WATCHERS = 10;
  private static final int STEPS = 10;
  private static final int ROUNDS = 3;
  private static final Pattern PAUSE = Pattern.compile("Pause .* ([0-9.]+)ms$");

  @Option(names = "--subscriptions", description = "Ten to a Target, each with a fence.")
  int subscriptions = 1_000_000;

  @Option(names = "--heap", description = "As for -Xmx.")
  String heap = "4g";

  @Option(names = "--seconds", description = "Of each measured phase.")
  int seconds = 20;

  private record Fleet(
      LocsipServer server, Generator generator, Population population, PhaseResult result) {
    Fleet(LocsipServer server, Generator generator, Population population) {
      this(server, generator, population, new PhaseResult());
    }

    int targets() {
      return population.targets.size();
    }
  }

  private final Table table = new Table("measure", "value");

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.create()) {
      Path gcLog = scratch.folder().resolve("gc.log");
      String options = "-Xmx" + heap + " -Xlog:gc:file=" + gcLog + "::filecount=0";
      try (LocsipServer server = new LocsipServer(scratch.folder(), options);
          Generator generator = server.newGenerator()) {
        measure(server, generator, gcLog);
      }
    }
    System.out.print(table);
    return 0;
  }

  private void measure(LocsipServer server, Generator generator, Path gcLog)
      throws IOException, InterruptedException {
    int step = Math.max(1, subscriptions / WATCHERS / STEPS);
    Population all = Population.of("van", STEPS * step, WATCHERS, FenceLayout.CIRCLES);
    String many = Table.cell(STEPS * step * WATCHERS) + " subscriptions";
    long empty = server.liveHeapBytes();
    for (int i = 0; i < STEPS; i++) {
      add(server, generator, all.part(i * step, (i + 1) * step));
      Benchmark.log(Table.cell((i + 1) * step * WATCHERS) + " subscriptions made");
    }

    int before = Files.readAllLines(gcLog).size();
    Fleet large = new Fleet(server, generator, all);
    compareWithATenth(large);
    List<String> collections = Files.readAllLines(gcLog);
    table.row("Updates a second with " + many, large.result.rate());
    table.row(
        "Longest pause of the collector under that load, ms",
        longestPause(collections.subList(before, collections.size())));

    // Responses are kept for 32 s, which is a cost of the load and not of the subscriptions.
    Thread.sleep(Duration.ofSeconds(34).toMillis());
    long full = server.liveHeapBytes();
    table.row("Live heap, MB", full / 1e6);
    table.row(
        "Heap for a subscription, with its share of Target and rules, bytes",
        (full - empty) / ((long) STEPS * step * WATCHERS));

    Benchmark.log("restarting");
    table.row("Ready after `kill -9`, s", server.restart().toMillis() / 1e3);
    generator.drainRepeats();
    LoadProfile once = LoadProfile.until(all.targets.size());
    PhaseResult after = generator.run(all, Workload.FLEET.of(generator), once);
    table.row("Crossings then caused, and all notified", after.notifies);
  }

  /** The smaller server is a second one. The two take turns, as a machine's speed drifts. */
  private void compareWithATenth(Fleet large) throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.create();
        LocsipServer server = new LocsipServer(scratch.folder(), "-Xmx" + heap);
        Generator generator = server.newGenerator()) {
      Population few = Population.of("van", large.targets() / STEPS, WATCHERS, FenceLayout.CIRCLES);
      add(server, generator, few);
      Fleet small = new Fleet(server, generator, few);
      runInTurn(Duration.ofSeconds(seconds), ROUNDS, List.of(small, large));
      for (Fleet fleet : List.of(small, large)) {
        cpuRow(Table.cell(fleet.targets() * WATCHERS) + " subscriptions", fleet);
      }
      table.row(
          "Growth of the CPU for an update", large.result.cpuMicros() / small.result.cpuMicros());

      Population crowded = Population.of("crowded", 1, 1_000, FenceLayout.CIRCLES);
      hardTarget("1,000 fences on its Target", new Fleet(server, generator, crowded));
      Population fine = Population.of("fine", 1, 1, FenceLayout.POLYGON);
      hardTarget(
          "a fix across the edge of a 5,000-vertex fence", new Fleet(server, generator, fine));
    }
  }

  /** One Target takes one update at a time, so a short run is enough. */
  private void hardTarget(String with, Fleet fleet) throws IOException, InterruptedException {
    add(fleet.server, fleet.generator, fleet.population);
    runInTurn(Duration.ofSeconds(seconds).dividedBy(4), 1, List.of(fleet));
    cpuRow(with, fleet);
  }

  private static void add(LocsipServer server, Generator generator, Population population)
      throws IOException {
    server.admit(population);
    generator.populate(population);
  }

  /**
   * Each server's CPU includes what its garbage collector and its store do during the other's turn.
   */
  private static void runInTurn(Duration time, int rounds, List<Fleet> fleets)
      throws IOException, InterruptedException {
    for (Fleet fleet : fleets) {
      fleet.server.warmUp(fleet.generator, fleet.population, Workload.FLEET, time.multipliedBy(2));
    }
    List<Duration> before = fleets.stream().map(fleet -> fleet.server.cpu()).toList();
    LoadProfile profile = LoadProfile.peak(time, Long.MAX_VALUE, LoadProfile.WINDOW);
    for (int round = 0; round < rounds; round++) {
      for (Fleet fleet : fleets) {
        PhaseResult turn =
            fleet.generator.run(fleet.population, Workload.FLEET.of(fleet.generator), profile);
        Benchmark.log("fleet of " + Table.cell(fleet.targets()), turn);
        fleet.result.add(turn);
      }
    }
    for (int i = 0; i < fleets.size(); i++) {
      fleets.get(i).result.cpuNanos = fleets.get(i).server.cpu().minus(before.get(i)).toNanos();
    }
  }

  private void cpuRow(String with, Fleet fleet) {
    table.row("CPU for an update with " + with + ", µs", fleet.result.cpuMicros());
  }

  private static double longestPause(List<String> log) {
    return log.stream()
        .map(PAUSE::matcher)
        .filter(Matcher::find)
        .mapToDouble(pause -> Double.parseDouble(pause.group(1)))
        .max()
        .orElse(0);
  }
}
