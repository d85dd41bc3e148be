package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The four workloads, against locsip and against Kamailio, one server at a time. */
@Command(name = "compare", description = "CPU, latency and peak rate, beside Kamailio's.")
final class Compare implements Callable<Integer> {
  private static final int WATCHERS = 10;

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

  private record Figures(PhaseResult peak, PhaseResult steady) {}

  @Option(
      names = "--kamailio",
      paramLabel = "FILE",
      description = "Kamailio's configuration. Without it, only locsip runs.")
  @Nullable Path configuration;

  @Option(names = "--server", split = ",", description = "Of ${COMPLETION-CANDIDATES}; else all.")
  Set<Server> servers = EnumSet.noneOf(Server.class);

  @Option(names = "--workload", split = ",", description = "Of ${COMPLETION-CANDIDATES}; else all.")
  Set<Workload> workloads = EnumSet.noneOf(Workload.class);

  @Option(names = "--targets", description = "Each has ten watchers.")
  int targets = 2_000;

  @Option(
      names = "--warm-up",
      description = "The most seconds before a workload; half after the first.")
  int warmUp = 70;

  @Option(names = "--seconds", description = "Of each measured phase.")
  int seconds = 7;

  @Option(names = "--window", description = "Operations under way at once, for the peak rate.")
  int window = LoadProfile.WINDOW;

  @Option(names = "--rate", description = "The fixed rate, or 60%% of the server's peak if less.")
  int rate = 1_000;

  @Option(
      names = "--jfr",
      paramLabel = "FOLDER",
      description = "Saves a flight recording of locsip's measured phases in each workload.")
  @Nullable Path recordings;

  private final Map<Workload, Map<Server, Figures>> results = new EnumMap<>(Workload.class);

  @Override
  public Integer call() throws IOException, InterruptedException {
    Set<Server> chosen = configuration == null ? Set.of(Server.LOCSIP) : Set.of(Server.values());
    chosen = EnumSet.copyOf(servers.isEmpty() ? chosen : servers);
    if (!chosen.equals(Set.of(Server.LOCSIP))
        && (configuration == null || !Files.isReadable(configuration))) {
      throw new IOException("--kamailio must name Kamailio's configuration file");
    }
    try {
      for (Server server : chosen) {
        Benchmark.log("starting " + server.title);
        try (TempFolder scratch = TempFolder.create();
            ServerUnderTest running = start(server, scratch.folder());
            Generator generator = running.newGenerator()) {
          measure(server, running, generator);
        }
      }
    } finally {
      System.out.print(results.isEmpty() ? "" : table());
    }
    return 0;
  }

  private ServerUnderTest start(Server server, Path folder)
      throws IOException, InterruptedException {
    return server == Server.LOCSIP || configuration == null
        ? new LocsipServer(folder, recordings == null ? "" : RECORDER)
        : new KamailioServer(folder, configuration, server == Server.POSTGRES);
  }

  private void measure(Server server, ServerUnderTest running, Generator generator)
      throws IOException, InterruptedException {
    Map<FenceLayout, Population> settled = new EnumMap<>(FenceLayout.class);
    Map<Workload, Figures> figures = new EnumMap<>(Workload.class);
    for (Workload workload : Workload.values()) {
      if (!workloads.isEmpty() && !workloads.contains(workload)) {
        continue;
      }
      // Kamailio has no filters, so in the fleet it must notify all ten.
      FenceLayout fences =
          workload == Workload.FLEET && server == Server.LOCSIP
              ? FenceLayout.CIRCLES
              : FenceLayout.NONE;
      Population population = settled.get(fences);
      if (population == null) {
        population =
            Population.of(fences == FenceLayout.NONE ? "user" : "van", targets, WATCHERS, fences);
        running.admit(population);
        generator.populate(population);
        settled.put(fences, population);
      }
      Duration longest = Duration.ofSeconds(figures.isEmpty() ? warmUp : warmUp / 2);
      running.warmUp(generator, population, workload, longest);
      figures.put(workload, measure(running, generator, population, workload));
    }
    // Only now, since a later workload may yet show that this server's run is void.
    figures.forEach(
        (workload, each) ->
            results
                .computeIfAbsent(workload, key -> new EnumMap<>(Server.class))
                .put(server, each));
  }

  private Figures measure(
      ServerUnderTest running, Generator generator, Population population, Workload workload)
      throws IOException, InterruptedException {
    Function<SimulatedTarget, Operation> operations = workload.of(generator);
    long count = workload.maxOperations(targets);
    Duration time = Duration.ofSeconds(seconds);
    if (recordings != null && running instanceof LocsipServer locsip) {
      Path file = Files.createDirectories(recordings).toAbsolutePath().resolve(workload + ".jfr");
      locsip.jcmd("JFR.start", "name=load", "settings=profile", "filename=\"" + file + "\"");
    }
    PhaseResult peak = generator.run(population, operations, LoadProfile.peak(time, count, window));
    Benchmark.log(workload + " at peak", peak);
    PhaseResult steady =
        generator.run(
            population, operations, LoadProfile.steady(time, Math.min(rate, 0.6 * peak.rate())));
    Benchmark.log(workload + " at a fixed rate", steady);
    if (recordings != null && running instanceof LocsipServer locsip) {
      locsip.jcmd("JFR.stop", "name=load");
    }
    return new Figures(peak, steady);
  }

  private Table table() {
    Table table =
        new Table(
            "workload",
            "server",
            "peak rate /s",
            "CPU µs at peak",
            "over ours",
            "fixed rate /s",
            "CPU µs at it",
            "over ours",
            "p50 ms",
            "p99 ms",
            "p99.9 ms",
            "sent twice");
    results.forEach(
        (workload, byServer) -> {
          Figures ours = byServer.get(Server.LOCSIP);
          byServer.forEach(
              (server, its) -> {
                boolean alone = ours == null || server == Server.LOCSIP;
                Figures base = ours == null ? its : ours;
                table.row(
                    workload,
                    server.title,
                    its.peak().rate(),
                    its.peak().cpuMicros(),
                    alone ? "" : its.peak().cpuMicros() / base.peak().cpuMicros(),
                    its.steady().rate(),
                    its.steady().cpuMicros(),
                    alone ? "" : its.steady().cpuMicros() / base.steady().cpuMicros(),
                    its.steady().latencyMillis(50),
                    its.steady().latencyMillis(99),
                    its.steady().latencyMillis(99.9),
                    its.peak().repeats + its.steady().repeats);
              });
        });
    return table;
  }
}
