package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Lets libxml2 judge documents by the official schemas. */
final class Xmllint {

  private Xmllint() {}

  /** A path among the samples and schemas beside the checkout; skips the test if it is absent. */
  static Path shared(String path) {
    Path resolved = Path.of("../../shared").resolve(path).toAbsolutePath();
    assumeTrue(Files.exists(resolved), resolved + " is absent");
    return resolved;
  }

  static void assertValid(List<String> documents) throws Exception {
    assertThat(documents).isNotEmpty();
    assertThat(complaints(documents)).isEmpty();
  }

  /** All that xmllint says other than that a file validates, warnings included. */
  static List<String> complaints(List<String> documents) throws Exception {
    Path scratch = Files.createTempDirectory("xmllint");
    try {
      return complaints(documents, scratch);
    } finally {
      for (int i = 0; i < documents.size(); i++) {
        Files.deleteIfExists(scratch.resolve(i + ".xml"));
      }
      Files.delete(scratch);
    }
  }

  private static List<String> complaints(List<String> documents, Path scratch) throws Exception {
    List<String> command = new ArrayList<>(List.of("xmllint", "--nonet", "--noout", "--schema"));
    command.add(shared("schemas/pidf-lo-all.xsd").toString());
    for (int i = 0; i < documents.size(); i++) {
      Files.writeString(scratch.resolve(i + ".xml"), documents.get(i));
      command.add(i + ".xml");
    }
    Process xmllint;
    try {
      xmllint =
          new ProcessBuilder(command).directory(scratch.toFile()).redirectErrorStream(true).start();
    } catch (IOException e) {
      if ("true".equals(System.getenv("CI"))) {
        throw e;
      }
      return abort("xmllint is not installed");
    }
    String output = new String(xmllint.getInputStream().readAllBytes(), UTF_8);
    List<String> complaints = output.lines().filter(line -> !line.endsWith(" validates")).toList();
    assertThat(xmllint.waitFor() == 0 || !complaints.isEmpty()).isTrue();
    return complaints;
  }
}
