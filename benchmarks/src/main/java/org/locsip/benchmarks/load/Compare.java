package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Four workloads against locsip and against Kamailio. Each workload has new servers, which take
 * turns, since a machine's speed drifts.
 */
@Command(name = "compare", description = "CPU, latency and peak rate, beside Kamailio's.")
final class Compare implements Callable<Integer> {
  /** How long after it is ready a server is first measured. */
  private static final Duration SETTLING = Duration.ofSeconds(30);

  /** A first recording makes the JVM compile much again, so one runs from the start. */
  private static final String RECORDER =
      "-XX:StartFlightRecording=settings=profile,maxsize=1m"
          + " -XX:+UnlockDiagnosticVMOptions -XX:+DebugNonSafepoints";

  enum Server {
    LOCSIP("locsip"),
    MEMORY("Kamailio in memory"),
    POSTGRES("Kamailio, PostgreSQL");

    final String title;

    Server(String title) {
      this.title = title;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** In the order in which they run: only the first finds the JVM's compiler still at work. */
  enum Load {
    GENTLE,
    PEAK;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Option(
      names = "--kamailio",
      paramLabel = "FILE",
      description = "Kamailio's configuration, in place of the benchmark's own.")
  @Nullable Path configuration;

  @Option(names = "--server", split = ",", description = "Of ${COMPLETION-CANDIDATES}.")
  Set<Server> servers = EnumSet.of(Server.LOCSIP, Server.MEMORY);

  @Option(names = "--workers", split = ",", description = "Kamailio's. Its cheapest is reported.")
  List<Integer> workers = List.of(1, 2, 4);

  @Option(names = "--workload", split = ",", description = "Of ${COMPLETION-CANDIDATES}.")
  Set<Workload> workloads = EnumSet.allOf(Workload.class);

  @Option(names = "--load", split = ",", description = "Of ${COMPLETION-CANDIDATES}.")
  Set<Load> loads = EnumSet.allOf(Load.class);

  @Option(names = "--targets", description = "Each has ten watchers.")
  int targets = 2_000;

  @Option(names = "--warm-up", description = "The most seconds before the peak load.")
  int warmUp = 40;

  @Option(names = "--turns", description = "Of each server. The median is reported.")
  int turns = 3;

  @Option(names = "--seconds", description = "Of each turn.")
  int seconds = 3;

  @Option(names = "--window", description = "Operations under way at once, at the peak.")
  int window = LoadProfile.WINDOW;

  @Option(
      names = "--jfr",
      paramLabel = "FOLDER",
      description = "Saves a flight recording of locsip for each workload and load.")
  @Nullable Path recordings;

  private final Table table =
      new Table(
          "workload",
          "load",
          "server",
          "rate /s",
          "CPU µs",
          "over ours",
          "p50 ms",
          "p99 ms",
          "sent twice",
          "errors");

  @Override
  public Integer call() throws IOException, InterruptedException {
    try {
      for (Workload workload : EnumSet.copyOf(workloads)) {
        compare(workload);
      }
    } finally {
      System.out.print(table);
    }
    return 0;
  }

  private void compare(Workload workload) throws IOException, InterruptedException {
    List<Contestant> all = new ArrayList<>();
    try (TempFolder scratch = TempFolder.create()) {
      try {
        start(workload, scratch.folder(), all);
        for (Load load : EnumSet.copyOf(loads)) {
          measure(workload, load, all);
        }
      } finally {
        for (Contestant each : all) {
          each.close();
        }
      }
    }
  }

  /** Starts locsip last, so that its first turn comes as soon as it has settled. */
  private void start(Workload workload, Path folder, List<Contestant> started)
      throws IOException, InterruptedException {
    for (Server server : servers) {
      for (int count : server == Server.LOCSIP ? List.<Integer>of() : workers) {
        String title = "%s, %d worker%s".formatted(server.title, count, count == 1 ? "" : "s");
        ServerUnderTest kamailio =
            new KamailioServer(folder, configuration, server == Server.POSTGRES, count);
        started.add(0, new Contestant(server, title, kamailio, workload, targets));
        started.get(0).run(profile(workload, Load.GENTLE));
      }
    }
    if (servers.contains(Server.LOCSIP)) {
      ServerUnderTest locsip = new LocsipServer(folder, recordings == null ? "" : RECORDER);
      long settled = System.nanoTime() + SETTLING.toNanos();
      started.add(0, new Contestant(Server.LOCSIP, Server.LOCSIP.title, locsip, workload, targets));
      Duration left = Duration.ofNanos(settled - System.nanoTime());
      started.get(0).run(LoadProfile.gentle(left, workload.maxOperations(targets), true));
      Thread.sleep(Math.max(0, Duration.ofNanos(settled - System.nanoTime()).toMillis()));
    }
  }

  private void measure(Workload workload, Load load, List<Contestant> all)
      throws IOException, InterruptedException {
    Contestant first = all.get(0);
    if (load == Load.PEAK) {
      first.warmUp(Duration.ofSeconds(warmUp));
    }
    if (recordings != null && first.server instanceof LocsipServer locsip) {
      Path file = Files.createDirectories(recordings).resolve(workload + "-" + load + ".jfr");
      String name = "filename=\"" + file.toAbsolutePath() + "\"";
      locsip.jcmd("JFR.start", "name=load", "settings=profile", name);
    }
    List<Turns> results = all.stream().map(Turns::new).toList();
    for (int turn = 0; turn < turns; turn++) {
      for (Turns each : results) {
        PhaseResult result = each.contestant().run(profile(workload, load));
        Benchmark.log(workload + ", " + load + ", " + each.contestant().title, result);
        each.results().add(result);
      }
    }
    if (recordings != null && first.server instanceof LocsipServer locsip) {
      locsip.jcmd("JFR.stop", "name=load");
    }
    report(workload, load, results);
  }

  private LoadProfile profile(Workload workload, Load load) {
    Duration time = Duration.ofSeconds(seconds);
    long count = workload.maxOperations(targets);
    return switch (load) {
      case GENTLE -> LoadProfile.gentle(time, count, false);
      case PEAK -> LoadProfile.peak(time, count, window);
    };
  }

  private void report(Workload workload, Load load, List<Turns> results) {
    Turns ours = results.get(0);
    for (Server server : EnumSet.copyOf(servers)) {
      Turns best =
          results.stream()
              .filter(each -> each.contestant().kind == server)
              .min(Comparator.comparingDouble(each -> each.median().cpuMicros()))
              .orElseThrow();
      PhaseResult median = best.median();
      boolean compared = server != Server.LOCSIP && servers.contains(Server.LOCSIP);
      table.row(
          workload,
          load,
          best.contestant().title,
          median.rate(),
          median.cpuMicros(),
          compared ? median.cpuMicros() / ours.median().cpuMicros() : "",
          median.latencyMillis(50),
          median.latencyMillis(99),
          best.results().stream().mapToLong(each -> each.repeats).sum(),
          best.results().stream().mapToLong(each -> each.errors).sum());
    }
  }

  private record Turns(Contestant contestant, List<PhaseResult> results) {
    Turns(Contestant contestant) {
      this(contestant, new ArrayList<>());
    }

    PhaseResult median() {
      return PhaseResult.median(results);
    }
  }

  /** A running server with its Targets and watchers, and the generator that loads it. */
  private static final class Contestant implements AutoCloseable {
    private static final int WATCHERS = 10;

    final Server kind;
    final String title;
    final ServerUnderTest server;
    private final Workload workload;
    private final Generator generator;
    private final Population population;

    Contestant(Server kind, String title, ServerUnderTest server, Workload workload, int targets)
        throws IOException, InterruptedException {
      this.kind = kind;
      this.title = title;
      this.server = server;
      this.workload = workload;
      // Kamailio has no filters, so in the fleet it must notify all ten.
      boolean fenced = workload == Workload.FLEET && kind == Server.LOCSIP;
      population =
          Population.of("van", targets, WATCHERS, fenced ? FenceLayout.CIRCLES : FenceLayout.NONE);
      generator = server.newGenerator();
      if (kind != Server.LOCSIP) {
        generator.countErrors();
      }
      server.admit(population);
      generator.populate(population);
    }

    PhaseResult run(LoadProfile profile) throws IOException {
      return generator.run(population, workload.of(generator), profile);
    }

    void warmUp(Duration longest) throws IOException, InterruptedException {
      server.warmUp(generator, population, workload, longest);
    }

    @Override
    public void close() throws IOException {
      generator.close();
      server.close();
    }
  }
}
