package org.locsip.cli.charging;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.locsip.accounts.AuditLine;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Hands refused charging records back to the server, which looks for files named resend-*. */
@Command(
    name = "charging",
    description = "Send refused charging records again.",
    footer = {"", "Examples:", "  locsip charging resend", "  locsip charging resend --credit"})
public final class ChargingCommand extends Subcommand {
  private static final String REFUSED = "refused-";

  @Command(
      description = {
        "Send this node's refused offline records again, now or at the server's next start.",
        "Those that are refused once more are kept as before."
      })
  void resend(
      @Option(
              names = "--credit",
              description = "The refused debits and refunds of online charging instead.")
          boolean credit) {
    Path data = new SettingSources(context()).dataFolder();
    if (!Files.isDirectory(data)) {
      throw new Failure(data + " holds no server's data: set LOCSIP_DATA");
    }
    Path folder = data.resolve(credit ? "charging/credit" : "charging");
    long records = 0;
    try {
      for (Path file : refusedIn(folder)) {
        try (Stream<String> lines = Files.lines(file, ISO_8859_1)) {
          records += lines.count();
        }
        // The server may use a name again once its file has gone.
        String rest = file.getFileName().toString().substring(REFUSED.length());
        Files.move(
            file,
            folder.resolve("resend-" + rest.replace(".jsonl", "." + UUID.randomUUID() + ".jsonl")));
      }
    } catch (IOException e) {
      throw Failure.of("cannot hand back the records in " + folder, e);
    }
    if (records == 0) {
      out().println("There are no refused records in " + folder);
    } else {
      audit(data, new AuditLine("charging-resend").with("records", records));
      out().println("Records that the server will send again: " + records);
    }
  }

  private static List<Path> refusedIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches(REFUSED + ".*\\.jsonl"))
          .toList();
    } catch (NoSuchFileException neverCharged) {
      return List.of();
    }
  }
}
