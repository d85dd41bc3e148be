package org.locsip.cli.backup;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.CachedTable;
import org.locsip.cli.common.DataLock;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;
import org.locsip.xdms.store.DocumentMove;
import org.locsip.xdms.store.StorageException;
import picocli.CommandLine.Command;

/** Moves every table of a data folder from H2 to PostgreSQL. */
@Command(
    name = "migrate",
    description = {
      "Move rules, lists, accounts, tokens, applications and fences to PostgreSQL.",
      "Stop the server first. Each H2 file is deleted once its rows are committed there, so"
          + " the command may be interrupted and repeated."
    },
    footer = {
      "",
      "Examples:",
      "  LOCSIP_XDMS_JDBC_URL=jdbc:postgresql://127.0.0.1/locsip locsip migrate"
    })
public final class MigrateCommand extends Subcommand implements Callable<Integer> {

  @Override
  public Integer call() {
    SettingSources sources = new SettingSources(context());
    Path data = sources.dataFolderFor("migrate");
    Postgresql database = sources.database();
    if (database == null) {
      throw new Failure(
          "name the database in %s, with its user and password, as for the server"
              .formatted(Settings.XDMS_JDBC_URL.variable()));
    } else if (!Backup.isDataFolder(data)) {
      throw new Failure(data + " holds no server's data: set LOCSIP_DATA");
    }
    try (DataLock unused = RestoreCommand.stopped(data)) {
      int documents = DocumentMove.run(data, database);
      audit(data, new AuditLine("migrate").with("documents", documents));
      for (CachedTable<?> table : Backup.tables(data, database, sources.checked(Settings.all()))) {
        try (table) {
          table.moveIn();
        }
      }
      out()
          .printf(
              "Moved %s. All rules, lists, accounts, tokens, applications and fences of %s are now in PostgreSQL.%n"
                  + "Give the server and the commands the same LOCSIP_XDMS_JDBC_ settings.%n",
              HumanText.count(documents, "document", "documents"), data);
    } catch (StorageException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    } catch (IOException e) {
      throw Failure.of("the move is not finished, so repeat it", e);
    }
    out().flush();
    return 0;
  }
}
