package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A thousand vans among shared fences, at locsip and at Tile38. */
@Command(name = "fences", description = "CPU for a van's update, beside Tile38's.")
final class CompareFences implements Callable<Integer> {
  @Option(
      names = "--tile38",
      paramLabel = "FILE",
      description = "The program tile38-server. Without it, only locsip runs.")
  @Nullable Path binary;

  @Option(names = "--fences", description = "Circles that all vans share.")
  int fences = 10_000;

  @Option(names = "--warm-up", description = "Turns that are not counted.")
  int warmUp = 6;

  @Option(names = "--turns", description = "Of each way to send. The median is reported.")
  int turns = 3;

  @Option(names = "--seconds", description = "Of each turn.")
  int seconds = 3;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Sites sites = new Sites(fences);
    try (TempFolder scratch = TempFolder.create();
        LocsipServer locsip = new LocsipServer(scratch.folder(), "");
        Generator generator = locsip.newGenerator();
        Tile38Server tile38 =
            binary == null ? null : new Tile38Server(binary, scratch.folder(), sites)) {
      FleetApplication fleet = new FleetApplication(locsip, scratch.folder(), 2 * Vans.COUNT);
      fleet.api.send("PUT", "/fences/" + sites.name(), sites.geoJson());
      List<Vans> all = new ArrayList<>();
      if (tile38 != null) {
        all.add(new Vans("Tile38, singly", tile38::cpu, tile38.transport(0, 1)));
        all.add(new Vans("Tile38, pipelined", tile38::cpu, tile38.transport(Vans.COUNT, 100)));
      }
      all.add(fleet.inBatches("locsip, in HTTP batches", 0, sites));
      all.add(fleet.byPublish("locsip, by PUBLISH", Vans.COUNT, sites, generator));
      double[] micros = Vans.takeTurns(all, warmUp, turns, Duration.ofSeconds(seconds));
      Table table = new Table("update", "CPU µs", "over Tile38's single update");
      for (int i = 0; i < micros.length; i++) {
        table.row(all.get(i).title, micros[i], tile38 == null ? "" : micros[i] / micros[0]);
      }
      System.out.print(table);
    }
    return 0;
  }
}
