package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A fleet's back end at a locsip server: an application that every van's rules admit. */
final class FleetApplication {
  private static final String WATCHER = "dispatch@example.com";

  final ApiClient api;

  private final LocsipServer server;

  FleetApplication(LocsipServer server, Path folder, int vans)
      throws IOException, InterruptedException {
    this.server = server;
    Path names = folder.resolve("vans.txt");
    Files.write(names, IntStream.range(0, vans).mapToObj(Vans::name).toList());
    server.command("rules", "allow", "--targets", names.toString(), WATCHER);
    String add = "apps add fleet --as " + WATCHER + " --publish-for example.com --token-only";
    api = server.api(add.split(" "));
    Benchmark.log("rules stored");
  }

  void publish(int first, int end, IntFunction<Sites.Position> position)
      throws IOException, InterruptedException {
    api.publish(
        first,
        end,
        van -> {
          Sites.Position at = position.apply(van);
          return ("{\"target\":\"" + Vans.name(van) + "\",\"lat\":" + at.latitude())
              + (",\"lon\":" + at.longitude() + ",\"accuracy\":10}");
        });
  }

  /** The vans from {@code first} on, whose fixes come in one HTTP batch for each round. */
  Vans inBatches(String title, int first, Sites sites) throws IOException, InterruptedException {
    return watched(
        title,
        first,
        sites,
        (round, crossings) ->
            publish(first, first + Vans.COUNT, van -> sites.position(van, round)));
  }

  /** The same, with a PUBLISH for each fix. */
  Vans byPublish(String title, int first, Sites sites, Generator generator)
      throws IOException, InterruptedException {
    Population all = Population.of("van", first + Vans.COUNT, 0, FenceLayout.NONE);
    Population vans = all.part(first, first + Vans.COUNT);
    generator.register(vans);
    LoadProfile once = LoadProfile.until(Vans.COUNT);
    return watched(
        title,
        first,
        sites,
        (round, crossings) -> {
          int sent = vans.targets.get(0).updates;
          generator.run(
              vans.until(van -> van.updates > sent),
              van -> {
                Sites.Position at = sites.position(van.number, round);
                return generator.operations.update(van, at.latitude() + " " + at.longitude());
              },
              once);
        });
  }

  private Vans watched(String title, int first, Sites sites, Vans.Transport sender)
      throws IOException, InterruptedException {
    sender.report(0, 0);
    ApiClient.Reader reader = api.subscribe(first, first + Vans.COUNT, Vans::name, sites.name());
    reader.await("located", Vans.COUNT);
    return new Vans(
        title,
        server::cpu,
        (round, crossings) -> {
          sender.report(round, crossings);
          reader.await("(entered|exited)", crossings);
        });
  }
}
