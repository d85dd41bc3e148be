package org.locsip.cli.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import org.junit.jupiter.api.Test;

class FailureTest {

  @Test
  void theFileAtFaultIsNamedOnce() {
    assertThat(Failure.of("cannot back /data up", new AccessDeniedException("/data/keys/secret")))
        .hasMessage("cannot back /data up: permission denied (/data/keys/secret)");
    assertThat(Failure.of("cannot restore /a.zip to /data", new NoSuchFileException("/a.zip")))
        .hasMessage("cannot restore /a.zip to /data: no such file");
  }
}
