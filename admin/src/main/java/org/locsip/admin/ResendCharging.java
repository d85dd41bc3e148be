package org.locsip.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.locsip.accounts.AuditLine;

/**
 * Hands refused charging records back to the server, which looks for files named resend-*.
 *
 * @param credit whether those of online charging are meant
 */
public record ResendCharging(boolean credit) implements AdminRequest {
  private static final String REFUSED = "refused-";

  @Override
  public List<String> run(AdminContext context) throws AdminRefusal, IOException {
    if (!Files.isDirectory(context.data())) {
      throw new AdminRefusal(context.data() + " holds no server's data: set LOCSIP_DATA");
    }
    Path folder = context.data().resolve(credit ? "charging/credit" : "charging");
    long records = 0;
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
    if (records == 0) {
      return List.of("There are no refused records in " + folder);
    }
    context.audit().accept(new AuditLine("charging-resend").with("records", records));
    return List.of("Records that the server will send again: " + records);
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
