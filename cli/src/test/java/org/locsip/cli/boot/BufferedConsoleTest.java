package org.locsip.cli.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class BufferedConsoleTest {
  private final ByteArrayOutputStream console = new ByteArrayOutputStream();
  private final BufferedConsole held = new BufferedConsole(new PrintStream(console));
  private final PrintStream wildfly = new PrintStream(held, true);

  @Test
  void aGoodBootLosesNothing() {
    wildfly.print("10:00:00 WARN  early\n");
    assertThat(held.failure()).isEmpty();
    assertThat(console.toString()).isEmpty();
    held.release();
    wildfly.print("10:00:09 ERROR late\n");
    assertThat(console.toString()).isEqualTo("10:00:00 WARN  early\n10:00:09 ERROR late\n");
    assertThat(held.failure()).isEmpty();
  }

  @Test
  void aFailureIsItsInnermostCauseOrElseTheFirstError() {
    wildfly.print("10:00:00 ERROR A service failed\n10:00:00 FATAL Giving up\n");
    assertThat(held.failure()).contains("A service failed");
    wildfly.print(
        """
        10:00:01 ERROR Operation failed: {"services" => {"one" => "Failed to start
            Caused by: jakarta.enterprise.event.ObserverException
            Caused by: a.Wrapper: a.B$C: database \\"x\\" is gone: ask, then retry"}}
        """);
    assertThat(held.failure()).contains("database \"x\" is gone: ask, then retry");
  }
}
