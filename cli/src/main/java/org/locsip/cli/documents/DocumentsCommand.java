package org.locsip.cli.documents;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.ServerConnection;
import org.locsip.location.file.Fsync;
import org.locsip.settings.Settings;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xcap.Bulk.Status;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Copies the built-in XDMS's documents out of and into the running server. */
@Command(
    name = "documents",
    description = "Export or import all rules and lists.",
    footer = {
      "",
      "Examples:",
      "  locsip documents export documents.jsonl",
      "  locsip documents import documents.jsonl --dry-run",
      "  locsip documents import documents.jsonl"
    })
public final class DocumentsCommand extends Subcommand {
  private static final String FILE = "JSON Lines, each with auid, owner, name and content.";

  @Command(description = "Write all rules and lists to a file, in place of any of that name.")
  void export(@Parameters(paramLabel = "FILE", description = FILE) Path name)
      throws InterruptedException {
    Path file = context().folder().resolve(name).toAbsolutePath();
    if (!Files.isDirectory(file.resolveSibling("."))) {
      throw new Failure("cannot write " + file + ": there is no folder " + file.getParent());
    } else if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new Failure("cannot write " + file + ": it is not a regular file");
    }
    try (ServerConnection server = ServerConnection.open(context())) {
      requireBuiltInXdms(server);
      // A temporary file is private, and the file with this name is never half an export.
      Path target = Files.exists(file) ? file.toRealPath() : file;
      Path draft = Files.createTempFile(target.resolveSibling("."), ".locsip", ".part");
      draft.toFile().deleteOnExit();
      try {
        int count = writeAll(server, draft);
        Fsync.move(draft, target);
        out().println("Exported " + documents(count) + " to " + name + ".");
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw Failure.of("cannot write " + file, e);
    }
  }

  private static int writeAll(ServerConnection server, Path file)
      throws IOException, InterruptedException {
    int count = 0;
    try (Writer lines = Files.newBufferedWriter(file)) {
      List<Document> after = List.of();
      while (true) {
        Document[] page =
            server.read(server.send("POST", Bulk.PATH + "export", after), Document[].class);
        if (page.length == 0) {
          return count;
        }
        for (Document document : page) {
          lines.append(DocumentsFile.format(document)).append('\n');
        }
        count += page.length;
        Document last = page[page.length - 1];
        after = List.of(new Document(last.auid(), last.owner(), last.name(), null, null));
      }
    }
  }

  @Command(
      name = "import",
      description = {
        "Store a file's rules and lists, once all of them have passed XCAP's checks.",
        "Each replaces the document of its name, with any later block. Other documents stay."
      })
  void importFile(
      @Parameters(paramLabel = "FILE", description = FILE) Path name,
      @Option(names = "--dry-run", description = "Check the file, and store nothing.")
          boolean dryRun)
      throws InterruptedException {
    Path file = context().folder().resolve(name);
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new Failure(file + " is not a regular file, which it must be to be read twice");
    }
    try (ServerConnection server = ServerConnection.open(context())) {
      requireBuiltInXdms(server);
      Import check = new Import(server, file, "check");
      check.run();
      if (check.printFaults(err())) {
        throw new Failure("nothing was imported; correct or remove those lines");
      } else if (check.documents() == 0) {
        throw new Failure(file + " has no documents");
      }
      out()
          .println(
              dryRun
                  ? "Would import " + summary(check)
                  : "Imported " + summary(write(server, file, check)));
    }
  }

  private Import write(ServerConnection server, Path file, Import check)
      throws InterruptedException {
    Import write = new Import(server, file, "write");
    String cause = "the file or the stored documents have changed since the check";
    try {
      write.run();
      if (!write.printFaults(err()) && write.documents() == check.documents()) {
        return write;
      }
    } catch (Failure e) {
      cause = e.getMessage();
    }
    throw new Failure(
        String.format(
            Locale.ROOT,
            "only %,d of %s are known to be imported: %s. Repeating the command is harmless",
            write.documents(),
            documents(check.documents()),
            cause));
  }

  private static String summary(Import done) {
    return String.format(
        Locale.ROOT,
        "%s: %,d new, %,d replaced, %,d unchanged.",
        documents(done.documents()),
        done.count(Status.CREATED),
        done.count(Status.REPLACED),
        done.count(Status.UNCHANGED));
  }

  private static String documents(int count) {
    return HumanText.count(count, "document", "documents");
  }

  private static void requireBuiltInXdms(ServerConnection server) throws InterruptedException {
    if (server.settings().get(Settings.XCAP_ROOT).isPresent()) {
      throw new Failure(
          "the rules and lists are in the XDMS of LOCSIP_XCAP_ROOT, so use that one's own tools");
    }
  }
}
