package org.locsip.cli.common;

import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.locsip.accounts.AuditFiles;
import org.locsip.accounts.AuditLine;
import picocli.CommandLine.Model.CommandSpec;

/** Records in the audit log what a command has changed, and which system user ran it. */
public final class CommandAudit {
  private CommandAudit() {}

  /** A log that cannot be written, as on a full disk, must not keep a revocation from holding. */
  public static void write(CommandSpec command, Path data, AuditLine line) {
    try {
      new AuditFiles(data)
          .append(
              ZonedDateTime.now(ZoneId.systemDefault()),
              line.with("by", System.getProperty("user.name")));
    } catch (IOException e) {
      Failure failure = Failure.of("the change holds, but is not in the audit log", e);
      command.commandLine().getErr().println("locsip: " + failure.getMessage());
    }
  }
}
