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
  private static final Pattern PAUSE = Pattern.compile("Pause .* ([0-9.]+)ms$");

  @Option(names = "--subscriptions", description = "Ten to a Target, each with a fence.")
  int subscriptions = 1_000_000;

  @Option(names = "--heap", description = "As for -Xmx.")
  String heap = "4g";

  @Option(names = "--seconds", description = "Of each measured phase.")
  int seconds = 20;

  private final Table table = new Table("measure", "value");

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (Scratch scratch = Scratch.create()) {
      Path gcLog = scratch.folder().resolve("gc.log");
      String options = "-Xmx" + heap + " -Xlog:gc:file=" + gcLog + "::filecount=0";
      try (Locsip server = new Locsip(scratch.folder(), options);
          Generator generator = server.newGenerator()) {
        measure(server, generator, gcLog);
      }
    }
    System.out.print(table);
    return 0;
  }

  private void measure(Locsip server, Generator generator, Path gcLog)
      throws IOException, InterruptedException {
    int step = Math.max(1, subscriptions / WATCHERS / STEPS);
    Population all = Population.of("van", STEPS * step, WATCHERS, Fences.CIRCLES);
    String few = Table.cell(step * WATCHERS) + " subscriptions";
    String many = Table.cell(STEPS * step * WATCHERS) + " subscriptions";
    long empty = server.liveHeapBytes();

    add(server, generator, all.part(0, step));
    Tally small = fleet(server, generator, all.part(0, step), few);
    hardTargets(server, generator);
    for (int i = 1; i < STEPS; i++) {
      add(server, generator, all.part(i * step, (i + 1) * step));
      Benchmark.say(Table.cell((i + 1) * step * WATCHERS) + " subscriptions made");
    }
    int before = Files.readAllLines(gcLog).size();
    Tally large = fleet(server, generator, all, many);
    List<String> collections = Files.readAllLines(gcLog);
    table.row("Growth of the CPU for an update", large.cpuMicros() / small.cpuMicros());
    table.row("Updates a second with " + many, large.rate());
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

    Benchmark.say("restarting");
    table.row("Ready after `kill -9`, s", server.restart().toMillis() / 1e3);
    generator.hearOut();
    Pace once = Pace.until(all.targets.size());
    Tally after = generator.run(all, Workload.FLEET.of(generator), once);
    table.row("Crossings then caused, and all notified", after.notifies);
  }

  private void hardTargets(Locsip server, Generator generator)
      throws IOException, InterruptedException {
    Population crowded = Population.of("crowded", 1, 1_000, Fences.CIRCLES);
    add(server, generator, crowded);
    fleet(server, generator, crowded, "1,000 fences on its Target");
    Population fine = Population.of("fine", 1, 1, Fences.POLYGON);
    add(server, generator, fine);
    fleet(server, generator, fine, "a fix across the edge of a 5,000-vertex fence");
  }

  private static void add(Locsip server, Generator generator, Population population)
      throws IOException {
    server.admit(population);
    generator.settle(population);
  }

  private Tally fleet(Locsip server, Generator generator, Population population, String with)
      throws IOException, InterruptedException {
    // One Target is served one update at a time, and needs no long run to be gone through.
    Duration time = Duration.ofSeconds(seconds).dividedBy(population.targets.size() == 1 ? 4 : 1);
    server.warmUp(generator, population, Workload.FLEET, time.multipliedBy(4));
    Pace pace = Pace.flatOut(time, Long.MAX_VALUE, Pace.WINDOW);
    Tally tally = generator.run(population, Workload.FLEET.of(generator), pace);
    Benchmark.say("fleet with " + with, tally);
    table.row("CPU for an update with " + with + ", µs", tally.cpuMicros());
    return tally;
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
