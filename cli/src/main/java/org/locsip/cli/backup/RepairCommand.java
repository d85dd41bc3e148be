package org.locsip.cli.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.locsip.accounts.AuditLine;
import org.locsip.cli.common.DataLock;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.store.Codec;
import org.locsip.store.Repair;
import org.locsip.store.format.Formats;
import picocli.CommandLine.Command;

/** Salvages the store of a single server that refuses to start. */
@Command(
    name = "repair",
    description = {
      "Salvage a damaged store into a new one, while the server is stopped.",
      "Fixes that may have been withdrawn are dropped. The damaged files are kept."
    },
    footer = {"", "Examples:", "  locsip repair"})
public final class RepairCommand extends Subcommand implements Callable<Integer> {
  @Override
  public Integer call() {
    Path data = new SettingSources(context()).dataFolderFor("repair");
    Path store = data.resolve(Backup.STORE);
    if (!Files.isDirectory(store)) {
      throw new Failure(data + " holds no server's data: set LOCSIP_DATA");
    }
    try (DataLock unused = RestoreCommand.stopped(data)) {
      if (isRootOnAnothers(store)) {
        String owner = Files.getOwner(store).getName();
        throw new Failure("run it as " + owner + ", who must own the new files");
      }
      report(data, Repair.of(store, new Codec(Formats::write, Formats::read)));
    } catch (IOException e) {
      throw new Failure("cannot repair " + store + ": " + e.getMessage(), e);
    }
    out().flush();
    return 0;
  }

  /** Opening it would then leave files there that the server cannot use. */
  static boolean isRootOnAnothers(Path store) throws IOException {
    return System.getProperty("user.name").equals("root")
        && !Files.getOwner(store).getName().equals("root");
  }

  private void report(Path data, Repair.Report report) {
    if (report.damage().isEmpty()) {
      out().println("The store is not damaged, and is unchanged. Records: " + report.kept());
      return;
    }
    audit(
        data,
        new AuditLine("repair").with("shards", report.shards()).with("targets", report.targets()));
    report.damage().forEach(out()::println);
    out()
        .printf(
            """
        Repaired; locsip serve starts from the new store.
        Records kept: %s
        Shards that may lack subscriptions, or have ended ones again: %s of 256
        Targets whose fixes were dropped: %s
        Waiting events and other records dropped: %s
        The damaged files are in %s. They hold locations: delete them when all is well.
        """,
            report.kept(), report.shards(), report.targets(), report.dropped(), report.oldFiles());
  }
}
