package org.locsip.filters;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Other people's material, kept beside the checkout. A test that needs it is skipped without. */
final class SharedFiles {

  private SharedFiles() {}

  static Path file(String name) {
    Path folder = Path.of("../../shared");
    assumeTrue(Files.isDirectory(folder), "there is no ../shared beside the checkout");
    return folder.resolve(name);
  }
}
