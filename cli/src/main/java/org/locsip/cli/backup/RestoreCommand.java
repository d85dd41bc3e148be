package org.locsip.cli.backup;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.cli.backup.Restore.Part;
import org.locsip.cli.common.DataLock;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Settings;
import org.locsip.store.Codec;
import org.locsip.store.LaterPairs;
import org.locsip.store.disk.StoreFolder;
import org.locsip.store.format.Formats;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Restores a backup, and undoes no revocation unless the operator names the part to roll back. */
@Command(
    name = "restore",
    description = {
      "Bring back a backup's subscriptions and fixes, while the server is stopped.",
      "Later rules, pairs, accounts, tokens and keys are kept. Nothing is deleted."
    },
    footer = {
      "",
      "Examples:",
      "  locsip restore /backups/locsip-monday.zip",
      "  locsip restore /backups/locsip-monday.zip --roll-back rules",
      "  locsip restore /backups/locsip-monday.zip --keep-from /mnt/old-disk/locsip"
    })
public final class RestoreCommand extends Subcommand implements Callable<Integer> {

  private static final String OLD_PAIRS =
      "The pairs of SIP and tel URIs may be the backup's. Keep watchers out until you have"
          + " repeated each later subscriber-pair and unpaired of the audit log.";

  private static final String OLD_ERASURES =
      "Anybody who was erased after the backup may be back: repeat each later subscriber erase.";

  @SuppressWarnings("NullAway.Init")
  @Parameters(paramLabel = "FILE.zip", description = "What locsip backup wrote.")
  private Path file;

  @Option(
      names = "--keep-from",
      paramLabel = "FOLDER",
      description = "The data folder that is newer than the backup, if that is not LOCSIP_DATA.")
  private @Nullable Path keepFrom;

  @Option(
      names = "--roll-back",
      paramLabel = "PART",
      split = ",",
      description =
          "Take these from the backup too, and undo later blocks, revocations and passwords:"
              + " ${COMPLETION-CANDIDATES}.")
  private Set<Part> rollBack = EnumSet.noneOf(Part.class);

  @Override
  public Integer call() {
    SettingSources sources = new SettingSources(context());
    Path data = sources.dataFolderFor("restore");
    Path backup = context().folder().resolve(file);
    boolean inPostgresql = sources.get(Settings.XDMS_JDBC_URL).isPresent();
    try {
      String id = BackupHistory.idOf(backup);
      PrivateFolder.create(data);
      try (DataLock unused = stopped(data)) {
        restore(backup, id, data.toRealPath());
      }
    } catch (IOException e) {
      throw Failure.of("cannot restore " + backup + " to " + data, e);
    }
    if (inPostgresql) {
      out().println("The rules and lists in PostgreSQL are unchanged, with every later block.");
      if (rollBack.contains(Part.ACCOUNTS)
          || rollBack.contains(Part.TRACKERS)
          || rollBack.contains(Part.APPLICATIONS)) {
        out()
            .println(
                "The next start adds the accounts and tokens that PostgreSQL lacks. Later changes there stay.");
      }
    }
    out().flush();
    return 0;
  }

  /** All is unpacked and checked before any of it is where a server would look. */
  private void restore(Path backup, String id, Path data) throws IOException {
    Path newer = newerFolder(id, data);
    Path draft = Files.createTempDirectory(data, "restoring");
    try (DataLock unused = newer == null || newer.equals(data) ? null : stopped(newer)) {
      Backup.unpack(backup, draft);
      Restore restore = new Restore(data, draft, newer);
      if (restore.newerIsAnotherServers()) {
        throw new Failure(
            newer + " is not from the server of this backup: its keys/secret differs");
      }
      requireConsent(restore, data);

      Set<Part> kept = restore.keepable();
      kept.removeAll(rollBack);
      Set<Part> rolledBack = restore.affected();
      rolledBack.removeAll(kept);
      BackupHistory history = new BackupHistory(data);
      if (!rolledBack.isEmpty() || !data.equals(newer)) {
        history.clear();
      }
      Path replacedFolder =
          data.resolve("before-restore-" + Instant.now().toString().replace(":", ""));
      boolean pairsAreCurrent = keepLaterPairs(newer, draft.resolve(Backup.STORE));
      int erased = restore.keepErasures();
      restore.apply(kept, replacedFolder);
      history.add(id);
      report(backup, restore, kept, rolledBack, replacedFolder);
      if (erased > 0) {
        out()
            .println(
                "URIs erased since the backup: " + erased + ". The next start erases them again.");
      }
      if (newer == null) {
        out().println(OLD_ERASURES);
      }
      if (!pairsAreCurrent) {
        out().println(OLD_PAIRS);
      }
    } finally {
      PathUtils.deleteDirectory(draft);
    }
  }

  /** False unless the newer store is a single server's, and can be read whole. */
  private static boolean keepLaterPairs(@Nullable Path newer, Path restored) {
    if (!StoreFolder.hasShards(restored)) {
      return true;
    }
    Path store = newer == null ? null : newer.resolve(Backup.STORE);
    try {
      return store != null
          && StoreFolder.hasShards(store)
          && !RepairCommand.isRootOnAnothers(store)
          && new LaterPairs(new Codec(Formats::write, Formats::read), Instant.now())
              .copy(store, restored);
    } catch (IOException e) {
      return false;
    }
  }

  /** Null if no folder is known to be later than the backup. */
  private @Nullable Path newerFolder(String id, Path data) throws IOException {
    if (keepFrom == null) {
      return new BackupHistory(data).contains(id) ? data : null;
    }
    Path named = context().folder().resolve(keepFrom);
    if (!Backup.isDataFolder(named)) {
      throw new Failure("--keep-from: " + named + " holds no server's data");
    }
    if (!Files.isSameFile(named, data) && Backup.isDataFolder(data)) {
      throw new Failure(
          data + " holds a server's data too: move it away, or leave out --keep-from");
    }
    return named.toRealPath();
  }

  /** Whatever would go back in time, or be set aside for the backup's, must have been named. */
  private void requireConsent(Restore restore, Path data) {
    Set<Part> older = restore.affected();
    older.removeAll(restore.keepable());
    if (rollBack.containsAll(older)) {
      return;
    }
    String cause;
    if (restore.newer() != null) {
      cause = restore.newer() + " has no " + names(older, ", ") + " to keep";
    } else if (Backup.isDataFolder(data)) {
      cause = data + " holds a server's data, but has no record of this backup";
    } else {
      cause = "no data that is newer than the backup is at hand";
    }
    String keep =
        restore.newer() != null
            ? "To accept that, add"
            : "Name the newer data folder with --keep-from FOLDER, or to accept that, add";
    String undone = older.stream().map(Part::undone).collect(joining("; "));
    older.addAll(rollBack);
    throw new Failure(
        "nothing is restored, as %s. With the backup's, %s. %s --roll-back %s"
            .formatted(cause, undone, keep, names(older, ",")));
  }

  private void report(
      Path backup, Restore restore, Set<Part> kept, Set<Part> rolledBack, Path replacedFolder) {
    audit(
        restore.data(),
        new AuditLine("restore")
            .with("backup", backup)
            .withAll("kept", names(kept))
            .withAll("rolled-back", names(rolledBack)));
    out().println("Restored " + restore.data() + "; locsip serve starts from it");
    if (!kept.isEmpty()) {
      out().println("Kept the newer " + names(kept, ", ") + " of " + restore.newer());
    }
    rolledBack.forEach(part -> out().println("Rolled back the " + part + ": " + part.undone()));
    if (Files.exists(replacedFolder)) {
      out().println("What was replaced is in " + replacedFolder + ". Delete it when all is well.");
    }
  }

  static DataLock stopped(Path data) throws IOException {
    DataLock lock = new DataLock(data);
    if (lock.isHeldByServer()) {
      lock.close();
      throw new Failure("a server is using " + data + ": stop it first");
    }
    return lock;
  }

  private static List<String> names(Collection<Part> parts) {
    return parts.stream().map(Part::toString).toList();
  }

  private static String names(Collection<Part> parts, String separator) {
    return String.join(separator, names(parts));
  }
}
