package org.locsip.benchmarks.load;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** A thousand vans among some sites, which report in rounds. One fix in five crosses a fence. */
final class Vans {
  static final int COUNT = 1_000;

  /** How the fixes reach a server, and its events come back. */
  interface Transport {
    /** Sends each van's fix of that round, and reads exactly so many crossings. */
    void report(int round, int crossings) throws IOException, InterruptedException;
  }

  final String title;

  private final Supplier<Duration> serverCpu;
  private final Transport transport;
  private int round;

  Vans(String title, Supplier<Duration> serverCpu, Transport transport) {
    this.title = title;
    this.serverCpu = serverCpu;
    this.transport = transport;
  }

  static String name(int van) {
    return "van" + van + "@example.com";
  }

  /**
   * The fleets take turns, as a machine's speed drifts. Returns the median CPU for an update of
   * each, in microseconds.
   */
  static double[] takeTurns(List<Vans> fleets, int uncounted, int counted, Duration time)
      throws IOException, InterruptedException {
    double[][] micros = new double[fleets.size()][counted];
    for (int turn = -uncounted; turn < counted; turn++) {
      for (int i = 0; i < micros.length; i++) {
        micros[i][Math.max(0, turn)] = fleets.get(i).drive(time);
      }
    }
    return Arrays.stream(micros)
        .mapToDouble(turns -> Arrays.stream(turns).sorted().toArray()[counted / 2])
        .toArray();
  }

  private double drive(Duration time) throws IOException, InterruptedException {
    Duration before = serverCpu.get();
    long end = System.nanoTime() + time.toNanos();
    long updates = 0;
    do {
      transport.report(round, round == 0 ? 0 : COUNT / 5);
      round++;
      updates += COUNT;
    } while (System.nanoTime() - end < 0);
    double micros = serverCpu.get().minus(before).toNanos() / 1e3 / updates;
    Benchmark.log(
        "%s: %s updates, %s µs of CPU each"
            .formatted(title, Table.cell(updates), Table.cell(micros)));
    return micros;
  }
}
