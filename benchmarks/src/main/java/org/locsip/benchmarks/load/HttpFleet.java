package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A fleet over the HTTP API: shared fences, large subscriptions, and who is near. */
@Command(name = "fleet", description = "Fence collections, subscriptions and searches over HTTP.")
final class HttpFleet implements Callable<Integer> {
  private static final String WATCHER = "dispatch@example.com";
  private static final int BATCH = 1_000;
  private static final int ROUNDS = 4;
  private static final int SEARCHES = 300;

  /** Sites lie on a grid of so many columns, about a kilometre apart, each 100 m in radius. */
  private static final int COLUMNS = 400;

  @Option(names = "--fences", description = "In the largest collection.")
  int fences = 100_000;

  @Option(names = "--targets", description = "In the subscription that is searched.")
  int targets = 100_000;

  @Option(names = "--seconds", description = "Of each measured phase.")
  int seconds = 5;

  /** A thousand vans among some sites. Every fifth fix of each crosses. */
  private static final class Vans {
    final int first;
    final int sites;
    final ApiClient.Reader reader;
    long updates;
    long cpuNanos;
    int rounds;

    Vans(int first, int sites, ApiClient.Reader reader) {
      this.first = first;
      this.sites = sites;
      this.reader = reader;
    }
  }

  private final Table table = new Table("measure", "value");

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.create();
        LocsipServer server = new LocsipServer(scratch.folder(), "-Xmx4g")) {
      Path vans = scratch.folder().resolve("vans.txt");
      Files.write(vans, IntStream.range(0, targets).mapToObj(HttpFleet::van).toList());
      server.command("rules", "allow", "--targets", vans.toString(), WATCHER);
      ApiClient api =
          server.api(
              "apps",
              "add",
              "fleet",
              "--as",
              WATCHER,
              "--publish-for",
              "example.com",
              "--token-only");
      Benchmark.log("rules stored");
      store(api, 100);
      store(api, fences / 10);
      store(api, fences);
      for (int first = 0; first < targets; first += BATCH) {
        api.publish(
            first, Math.min(targets, first + BATCH), van -> fix(van, van % fences, false, 0));
      }
      subscribe(server, api);
      update(server, api);
      search(api);
    }
    System.out.print(table);
    return 0;
  }

  private void store(ApiClient api, int count) throws IOException, InterruptedException {
    String collection =
        IntStream.range(0, count)
            .mapToObj(
                site ->
                    "{\"type\":\"Feature\",\"properties\":{\"name\":\"site %s\",\"radius\":100},\"geometry\":{\"type\":\"Point\",\"coordinates\":[%s,%s]}}"
                        .formatted(site, longitude(site), latitude(site)))
            .collect(
                Collectors.joining(",", "{\"type\":\"FeatureCollection\",\"features\":[", "]}"));
    long start = System.nanoTime();
    api.send("PUT", "/fences/sites" + count, collection);
    table.row("Storing " + Table.cell(count) + " fences, s", secondsSince(start));
  }

  /** The first subscription also brings each Target's rules into memory, which others share. */
  private void subscribe(LocsipServer server, ApiClient api)
      throws IOException, InterruptedException {
    int count = targets / 10;
    List<ApiClient.Reader> readers = new ArrayList<>();
    for (int sites : List.of(fences, 100, fences)) {
      long before = server.liveHeapBytes();
      long start = System.nanoTime();
      ApiClient.Reader reader = api.subscribe(0, count, HttpFleet::van, "sites" + sites);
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

  /** The two fleets take turns, as a machine's speed drifts. The first turns only warm it up. */
  private void update(LocsipServer server, ApiClient api) throws IOException, InterruptedException {
    List<Vans> fleets = new ArrayList<>();
    for (int sites : List.of(100, fences)) {
      int first = fleets.size() * BATCH;
      Vans vans =
          new Vans(
              first, sites, api.subscribe(first, first + BATCH, HttpFleet::van, "sites" + sites));
      vans.reader.await("located", BATCH);
      fleets.add(vans);
    }
    for (int round = -ROUNDS; round < ROUNDS; round++) {
      for (Vans vans : fleets) {
        Duration before = server.cpu();
        long updates = drive(api, vans);
        vans.updates += round < 0 ? 0 : updates;
        vans.cpuNanos += round < 0 ? 0 : server.cpu().minus(before).toNanos();
      }
    }
    for (Vans vans : fleets) {
      table.row(
          "CPU for an update among " + Table.cell(vans.sites) + " fences, with its events read, µs",
          micros(vans));
      vans.reader.delete();
    }
    table.row("Growth of the CPU for an update", micros(fleets.get(1)) / micros(fleets.get(0)));
  }

  private static double micros(Vans vans) {
    return vans.cpuNanos / 1e3 / vans.updates;
  }

  private long drive(ApiClient api, Vans vans) throws IOException, InterruptedException {
    long start = System.nanoTime();
    long updates = 0;
    for (; secondsSince(start) < seconds; updates += BATCH) {
      int round = vans.rounds++;
      api.publish(
          vans.first,
          vans.first + BATCH,
          van -> fix(van, van * 97 % vans.sites, (round + van % 5) / 5 % 2 == 1, round));
      vans.reader.await("(entered|exited)", round == 0 ? 0 : BATCH / 5);
    }
    return updates;
  }

  private void search(ApiClient api) throws IOException, InterruptedException {
    ApiClient.Reader all = api.subscribe(0, targets, HttpFleet::van, "sites" + fences);
    all.await("located", targets);
    Random random = new Random(1);
    double[] millis = new double[SEARCHES];
    for (int i = -SEARCHES; i < SEARCHES; i++) {
      int site = (2 * BATCH + random.nextInt(targets - 2 * BATCH)) % fences;
      long start = System.nanoTime();
      String found = all.near(latitude(site), longitude(site), 3_000);
      millis[Math.max(0, i)] = secondsSince(start) * 1e3;
      if (!found.contains("distance")) {
        throw new VoidRunException("nobody is near site " + site);
      }
    }
    Arrays.sort(millis);
    String search = "Who is within 3 km, among " + Table.cell(targets) + " Targets";
    table.row(search + ", median ms", millis[SEARCHES / 2]);
    table.row(search + ", 95th percentile ms", millis[SEARCHES * 95 / 100]);
  }

  private static String van(int number) {
    return "van" + number + "@example.com";
  }

  /** At its site or 400 m north of it, and never twice in a row at the same spot. */
  private static String fix(int van, int site, boolean inside, int round) {
    double north = (inside ? 0 : 0.0036) + round % 7 * 1e-5;
    return "{\"target\":\"%s\",\"lat\":%s,\"lon\":%s,\"accuracy\":10}"
        .formatted(van(van), latitude(site) + north, longitude(site));
  }

  private static double latitude(int site) {
    int row = site / COLUMNS;
    return 47 + row * 0.009;
  }

  private static double longitude(int site) {
    return 12 + site % COLUMNS * 0.0135;
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }
}
