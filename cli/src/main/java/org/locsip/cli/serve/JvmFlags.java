package org.locsip.cli.serve;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The server's JVM flags that are there for speed. JAVA_OPTS come after them, and so win. */
final class JvmFlags {
  static final Path HUGE_PAGES = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");

  private JvmFlags() {}

  /** {@code hugePages} is the file in which Linux says whether it offers them. */
  static List<String> flags(Path hugePages) {
    List<String> flags = new ArrayList<>();
    // By default, G1 marks continuously once subscriptions fill half the heap, and frees nothing.
    flags.add("-XX:-G1UseAdaptiveIHOP");
    flags.add("-XX:InitiatingHeapOccupancyPercent=70");
    // What outlives one collection is a Target's fix, which would be copied at each until the next.
    flags.add("-XX:MaxTenuringThreshold=0");
    if (areOffered(hugePages)) {
      // Each update reads a Target that is anywhere in the heap.
      flags.add("-XX:+UseTransparentHugePages");
    }
    return flags;
  }

  /** Where they are not, the flag would bring a warning, and on other systems stop the JVM. */
  private static boolean areOffered(Path hugePages) {
    try {
      return !Files.readString(hugePages).contains("[never]");
    } catch (IOException notLinux) {
      return false;
    }
  }
}
