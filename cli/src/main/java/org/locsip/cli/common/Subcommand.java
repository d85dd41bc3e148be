package org.locsip.cli.common;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.function.Supplier;
import org.locsip.accounts.AuditFiles;
import org.locsip.accounts.AuditLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** A command directly under {@code locsip}, which gives it its context. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public abstract class Subcommand {
  @ParentCommand private Supplier<CommandContext> locsip;
  @Spec private CommandSpec spec;

  protected CommandContext context() {
    return locsip.get();
  }

  protected PrintWriter out() {
    return spec.commandLine().getOut();
  }

  protected PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** Reports a failure that does not fail the command. */
  protected void warn(String what, IOException cause) {
    err().println("locsip: " + Failure.of(what, cause).getMessage());
  }

  /**
   * Records in the audit log what the command has changed, and which system user ran it. A log that
   * cannot be written, as on a full disk, must not keep a revocation from holding.
   */
  protected void audit(Path data, AuditLine line) {
    try {
      new AuditFiles(data)
          .append(
              ZonedDateTime.now(ZoneId.systemDefault()),
              line.with("by", System.getProperty("user.name")));
    } catch (IOException e) {
      warn("the change holds, but is not in the audit log", e);
    }
  }
}
