package org.locsip.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JvmFlagsTest {
  private static final String HUGE = "-XX:+UseTransparentHugePages";

  @TempDir Path folder;

  @Test
  void hugePagesAreAskedForOnlyWhereTheSystemOffersThem() throws IOException {
    Path file = folder.resolve("enabled");
    assertThat(JvmFlags.flags(file)).doesNotContain(HUGE);
    assertThat(JvmFlags.flags(Files.writeString(file, "always madvise [never]\n")))
        .doesNotContain(HUGE);
    assertThat(JvmFlags.flags(Files.writeString(file, "always [madvise] never\n"))).contains(HUGE);
  }

  @Test
  void theOperatorsFlagsComeLastAndSoWin() {
    String own = "-XX:InitiatingHeapOccupancyPercent=45";
    assertThat(Launch.of(folder, Map.of(), List.of(own)).command())
        .containsSubsequence("-XX:InitiatingHeapOccupancyPercent=70", own);
  }
}
