package org.locsip.cli.geo;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.locsip.admin.FenceRequests.ListFences;
import org.locsip.admin.FenceRequests.PutFences;
import org.locsip.admin.FenceRequests.RemoveFences;
import org.locsip.cli.common.Converters;
import org.locsip.cli.config.AdminCommand;
import org.locsip.cli.config.ServerConnection;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.GeoJsonReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Edits the fence collections. A change is in force in a running server when the command ends. */
@Command(
    name = "fences",
    description = "Store a watcher's fences once, for all its subscriptions.",
    footer = {
      "",
      "Examples:",
      "  locsip fences put sites sites.geojson --as bob@example.com",
      "  locsip watch van1@example.com --as bob@example.com --fences sites",
      "  locsip fences list",
      "  locsip fences remove sites --as bob@example.com"
    })
public final class FencesCommand extends AdminCommand {

  private static final String NAME = "The collection's name, such as sites.";
  private static final String WATCHER = "The watcher whose collection it is.";

  public FencesCommand() {
    super("collections");
  }

  @Command(
      description = {
        "Store the areas of a GeoJSON file, in place of a collection of that name.",
        "Subscriptions go on, and the change itself causes no crossing."
      })
  void put(
      @Parameters(paramLabel = "NAME", description = NAME) String name,
      @Parameters(paramLabel = "FILE.geojson", description = "Polygons, and Points with a radius.")
          Path file,
      @Option(
              names = "--as",
              paramLabel = "WATCHER",
              required = true,
              converter = Converters.User.class,
              description = WATCHER)
          String watcher)
      throws InterruptedException {
    try (ServerConnection server = connect()) {
      FenceReader reader = new FenceReader(new GeoJsonReader(FenceLimits.of(server.settings())));
      reader.addFile(context().folder().resolve(file));
      reader.warnOfSkipped(err());
      run(server, new PutFences(name, watcher, file.toString(), reader.fences().byName()))
          .forEach(out()::println);
    }
  }

  @Command(description = "List the collections: watcher, name and size.")
  void list(
      @Option(
              names = "--as",
              paramLabel = "WATCHER",
              converter = Converters.User.class,
              description = "Only this watcher's.")
          @Nullable String watcher)
      throws InterruptedException {
    print(new ListFences(watcher == null ? "" : watcher));
  }

  @Command(description = "Remove a collection. Subscriptions that name it go on, with no fences.")
  void remove(
      @Parameters(paramLabel = "NAME", description = NAME) String name,
      @Option(
              names = "--as",
              paramLabel = "WATCHER",
              required = true,
              converter = Converters.User.class,
              description = WATCHER)
          String watcher)
      throws InterruptedException {
    print(new RemoveFences(name, watcher));
  }
}
