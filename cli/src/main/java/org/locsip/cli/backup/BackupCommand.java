package org.locsip.cli.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.CachedTable;
import org.locsip.cli.common.DataLock;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.ServerConnection;
import org.locsip.cli.config.SettingSources;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;
import org.locsip.xcap.QueryClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Copies the data folder's state, whether or not its server is running. */
@Command(
    name = "backup",
    description =
        "Save subscriptions, fixes, rules, accounts and keys, also while the server runs.",
    footer = {"", "Examples:", "  locsip backup /backups/locsip-monday.zip"})
public final class BackupCommand extends Subcommand implements Callable<Integer> {

  @SuppressWarnings("NullAway.Init")
  @Parameters(
      paramLabel = "FILE.zip",
      description =
          "Where to write it, in place of any file of that name. It holds locations and secrets.")
  private Path file;

  @Override
  public Integer call() throws InterruptedException {
    SettingSources sources = new SettingSources(context());
    Settings settings = sources.checked(Settings.all());
    Path data = sources.dataFolderFor("backup");
    Path target = context().folder().resolve(file);
    if (!Backup.isDataFolder(data)) {
      throw new Failure(data + " holds no server's data: set LOCSIP_DATA");
    }
    if (!Files.isDirectory(target.toAbsolutePath().resolveSibling("."))) {
      throw new Failure(
          "cannot write " + target + ": no such file or folder as " + target.getParent());
    }
    boolean inH2 = settings.get(Settings.XDMS_JDBC_URL).isEmpty();
    Path database = data.resolve(Backup.DATABASE).resolve("copy.zip");
    try (DataLock lock = new DataLock(data)) {
      boolean copies = inH2 && lock.isHeldByServer();
      if (copies) {
        copyDatabase();
      }
      Path exported = Files.createTempDirectory(target.toAbsolutePath().getParent(), ".locsip");
      try {
        exportTables(data, sources.database(), settings, exported);
        Backup.write(data, copies ? database : null, exported, target);
      } finally {
        PathUtils.deleteDirectory(exported);
        Files.deleteIfExists(database);
      }
    } catch (IOException e) {
      throw Failure.of("cannot back " + data + " up to " + target, e);
    }
    record(data, target);
    String omitted = inH2 ? "" : ", but for the rules and lists in PostgreSQL";
    out().println("Saved " + data + " in " + target + omitted);
    out().flush();
    return 0;
  }

  /** Accounts, tokens and fences that are in PostgreSQL go into the backup as H2's files. */
  private static void exportTables(
      Path data, @Nullable Postgresql database, Settings settings, Path exported)
      throws IOException {
    for (CachedTable<?> table : Backup.tables(data, database, settings)) {
      if (table.isInPostgresql()) {
        table.copyTo(exported);
      }
    }
  }

  /** The backup is good without this, which matters when the data folder's disk is full. */
  private void record(Path data, Path backup) {
    try {
      new BackupHistory(data).add(BackupHistory.idOf(backup));
    } catch (IOException e) {
      warn("restoring this backup will need --keep-from " + data, e);
    }
  }

  /** Only the server can copy the file that it has open. */
  private void copyDatabase() throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context())) {
      QueryClient.Answer answer =
          server.send("POST", "/xcap-root/database-copy", null, ServerConnection.LONGEST_WAIT);
      if (answer.status() != 204) {
        throw new Failure(server.whyRefused(answer));
      }
    } catch (Failure e) {
      throw new Failure(
          "the running server did not copy its rules: %s (check LOCSIP_HTTP_PORT)"
              .formatted(e.getMessage()),
          e);
    }
  }
}
