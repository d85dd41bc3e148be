package org.locsip.cli.geo;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.FenceStore;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.settings.Settings;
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
public final class FencesCommand extends Subcommand {

  private static final String NAME = "The collection's name, such as sites.";
  private static final String WATCHER = "The watcher whose collection it is.";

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
          String watcher) {
    CollectionId id = new CollectionId(owner(watcher), name);
    FenceStore store = store();
    FenceReader reader = new FenceReader(store.reader());
    reader.addFile(context().folder().resolve(file));
    reader.warnOfSkipped(err());
    Map<String, Shape> fences = reader.fences().byName();
    try {
      boolean created = store.put(id, fences);
      out()
          .println(
              "%s %s for %s, with %s."
                  .formatted(
                      created ? "Stored" : "Replaced", name, id.owner(), count(fences.size())));
    } catch (InvalidDocumentException e) {
      throw new Failure(file + " is not stored: " + e.getMessage(), e);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  @Command(description = "List the collections: watcher, name and size.")
  void list(
      @Option(
              names = "--as",
              paramLabel = "WATCHER",
              converter = Converters.User.class,
              description = "Only this watcher's.")
          @Nullable String watcher) {
    try {
      Map<CollectionId, FenceCollection> all = store().list();
      if (watcher != null) {
        UserId owner = owner(watcher);
        all.keySet().removeIf(id -> !id.owner().equals(owner));
      }
      all.forEach(
          (id, fences) -> out().println(id.owner() + " " + id.name() + " " + count(fences.size())));
      if (all.isEmpty()) {
        err().println("There are no such collections in " + place());
      }
    } catch (IOException e) {
      throw unusable(e);
    }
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
          String watcher) {
    CollectionId id = new CollectionId(owner(watcher), name);
    try {
      if (!store().remove(id)) {
        throw new Failure(id.owner() + " has no collection " + name + " in " + place());
      }
      out().println("Removed " + name + " of " + id.owner() + ".");
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private static String count(int fences) {
    return fences + (fences == 1 ? " fence" : " fences");
  }

  private UserId owner(String uri) {
    return settings().users().parse(uri).orElseThrow();
  }

  private FenceStore store() {
    SettingSources sources = new SettingSources(context());
    return new FenceStore(sources.dataFolder(), sources.database(), FenceLimits.of(settings()));
  }

  private Settings settings() {
    return new SettingSources(context()).checked(Settings.all());
  }

  private String place() {
    SettingSources sources = new SettingSources(context());
    return sources.database() == null ? sources.dataFolder().toString() : "PostgreSQL";
  }

  private Failure unusable(IOException cause) {
    return Failure.of("cannot use the fences in " + place(), cause);
  }
}
