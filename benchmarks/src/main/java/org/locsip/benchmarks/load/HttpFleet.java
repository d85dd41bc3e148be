package org.locsip.benchmarks.load;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A fleet over the HTTP API: shared fences, large subscriptions, and who is near. */
@Command(name = "fleet", description = "Fence collections, subscriptions and searches over HTTP.")
final class HttpFleet implements Callable<Integer> {
  private static final int TURNS = 5;
  private static final int SEARCHES = 300;

  @Option(names = "--fences", description = "In the largest collection.")
  int fences = 100_000;

  @Option(names = "--targets", description = "In the subscription that is searched.")
  int targets = 100_000;

  @Option(names = "--seconds", description = "Of each measured phase.")
  int seconds = 3;

  private final Table table = new Table("measure", "value");

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.create();
        LocsipServer server = new LocsipServer(scratch.folder(), "-Xmx4g")) {
      FleetApplication fleet = new FleetApplication(server, scratch.folder(), targets);
      for (int count : List.of(100, fences / 10, fences)) {
        store(fleet.api, new Sites(count));
      }
      Sites sites = new Sites(fences);
      for (int first = 0; first < targets; first += Vans.COUNT) {
        fleet.publish(first, Math.min(targets, first + Vans.COUNT), van -> sites.position(van, 0));
      }
      subscribe(server, fleet.api);
      update(fleet);
      search(fleet.api, sites);
    }
    System.out.print(table);
    return 0;
  }

  private void store(ApiClient api, Sites sites) throws IOException, InterruptedException {
    String collection = sites.geoJson();
    long start = System.nanoTime();
    api.send("PUT", "/fences/" + sites.name(), collection);
    table.row("Storing " + Table.cell(sites.count()) + " fences, s", secondsSince(start));
  }

  /** The first subscription also brings each Target's rules into memory, which others share. */
  private void subscribe(LocsipServer server, ApiClient api)
      throws IOException, InterruptedException {
    int count = targets / 10;
    List<ApiClient.Reader> readers = new ArrayList<>();
    for (int sites : List.of(fences, 100, fences)) {
      long before = server.liveHeapBytes();
      long start = System.nanoTime();
      ApiClient.Reader reader = api.subscribe(0, count, Vans::name, new Sites(sites).name());
      String which =
          "%s subscription to %s Targets among %s fences"
              .formatted(
                  readers.isEmpty() ? "A first" : "A further",
                  Table.cell(count),
                  Table.cell(sites));
      table.row(which + ", s", secondsSince(start));
      reader.await("located", count);
      Thread.sleep(5_000); // Until the Targets have stored their progress.
      table.row(which + ", bytes for each", (server.liveHeapBytes() - before) / count);
      readers.add(reader);
    }
    for (ApiClient.Reader reader : readers) {
      reader.delete();
    }
  }

  private void update(FleetApplication fleet) throws IOException, InterruptedException {
    List<Vans> fleets = new ArrayList<>();
    for (int sites : List.of(100, fences)) {
      String title = "an update among " + Table.cell(sites) + " fences";
      fleets.add(fleet.inBatches(title, fleets.size() * Vans.COUNT, new Sites(sites)));
    }
    double[] micros = Vans.takeTurns(fleets, TURNS, TURNS, Duration.ofSeconds(seconds));
    for (int i = 0; i < micros.length; i++) {
      table.row("CPU for " + fleets.get(i).title + ", with its events read, µs", micros[i]);
    }
    table.row("Growth of the CPU for an update", micros[1] / micros[0]);
  }

  private void search(ApiClient api, Sites sites) throws IOException, InterruptedException {
    ApiClient.Reader all = api.subscribe(0, targets, Vans::name, sites.name());
    all.await("located", targets);
    Random random = new Random(1);
    double[] millis = new double[SEARCHES];
    for (int i = -SEARCHES; i < SEARCHES; i++) {
      // The first two fleets have driven off.
      Sites.Position van = sites.position(random.nextInt(2 * Vans.COUNT, targets), 0);
      long start = System.nanoTime();
      String found = all.near(van.latitude(), van.longitude(), 3_000);
      millis[Math.max(0, i)] = secondsSince(start) * 1e3;
      if (!found.contains("distance")) {
        throw new VoidRunException("nobody is near " + van);
      }
    }
    Arrays.sort(millis);
    String search = "Who is within 3 km, among " + Table.cell(targets) + " Targets";
    table.row(search + ", median ms", millis[SEARCHES / 2]);
    table.row(search + ", 95th percentile ms", millis[SEARCHES * 95 / 100]);
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }
}
