package org.locsip.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import org.locsip.cli.common.CommandContext;

/** One run of the command line, within the test's JVM. */
public record Run(int status, String out, String err) {

  public static CommandContext context(
      Path folder, Map<String, String> environment, byte... input) {
    return new CommandContext(environment, folder, new ByteArrayInputStream(input), false);
  }

  public static Run of(CommandContext context, String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Locsip.commandLine(context, arguments)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(arguments);
    return new Run(status, out.toString(), err.toString());
  }

  public void assertFailed(String... words) {
    assertThat(status).isNotZero();
    assertThat(out).isEmpty();
    assertThat(err).startsWith("locsip: ").hasLineCount(1).contains(words);
  }
}
