package org.locsip.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;

/** One run of the command line, within the test's JVM. */
record Run(int status, String out, String err) {

  static Surroundings surroundings(Path folder, Map<String, String> environment, byte... input) {
    return new Surroundings(environment, folder, new ByteArrayInputStream(input), false);
  }

  static Run of(Surroundings surroundings, String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Locsip.commandLine(surroundings, arguments)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(arguments);
    return new Run(status, out.toString(), err.toString());
  }

  void assertFailed(String... words) {
    assertThat(status).isNotZero();
    assertThat(out).isEmpty();
    assertThat(err).startsWith("locsip: ").hasLineCount(1).contains(words);
  }
}
