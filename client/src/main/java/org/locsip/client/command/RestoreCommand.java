package org.locsip.client.command;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.Callable;
import org.locsip.client.boot.FileTree;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Makes a data folder from a backup. It never overwrites one. */
@Command(
    name = "restore",
    description = "Make a new data folder from a backup.",
    footer = {
      "",
      "Examples:",
      "  LOCSIP_DATA=/var/lib/locsip locsip restore /backups/locsip-monday.zip"
    })
final class RestoreCommand implements Callable<Integer> {
  private final Surroundings surroundings;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @SuppressWarnings("NullAway.Init")
  @Parameters(paramLabel = "FILE.zip", description = "What locsip backup wrote.")
  private Path file;

  RestoreCommand(Surroundings surroundings) {
    this.surroundings = surroundings;
  }

  @Override
  public Integer call() {
    Path data = surroundings.folder().resolve(new SettingSources(surroundings).get(Settings.DATA));
    Path source = surroundings.folder().resolve(file);
    try {
      if (Backup.FOLDERS.stream().anyMatch(name -> Files.exists(data.resolve(name)))) {
        throw new Failure(
            data + " holds a server's data: move it away, or set another LOCSIP_DATA");
      }
      PrivateFolder.create(data);
      restore(source, data.toRealPath());
    } catch (IOException e) {
      throw Failure.of("cannot restore " + source + " to " + data, e);
    }
    spec.commandLine().getOut().println("Restored " + data + "; locsip serve starts from it");
    spec.commandLine().getOut().flush();
    return 0;
  }

  /** All is unpacked and checked before any of it is where a server would look. */
  private static void restore(Path source, Path data) throws IOException {
    try (DataLock lock = new DataLock(data)) {
      if (lock.isServers()) {
        throw new Failure("a server is using " + data + ": stop it first");
      }
      Path draft = Files.createTempDirectory(data, "restoring");
      try {
        Backup.unpack(source, draft);
        for (String name : Backup.FOLDERS) {
          if (Files.exists(draft.resolve(name))) {
            Files.move(draft.resolve(name), data.resolve(name), StandardCopyOption.ATOMIC_MOVE);
          }
        }
      } finally {
        FileTree.delete(draft);
      }
    }
  }
}
