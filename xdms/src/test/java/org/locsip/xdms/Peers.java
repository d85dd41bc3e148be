package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Other people's programs and files, which a test can do without except in CI. */
public final class Peers {
  private Peers() {}

  public static void require(boolean installed, String debianPackage) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(installed).as(debianPackage + " must be installed in CI").isTrue();
    }
    assumeTrue(installed, debianPackage + " is not installed");
  }

  static Path shared(String name) {
    Path path = Path.of("../../shared", name);
    assumeTrue(Files.exists(path), path + " is absent");
    return path;
  }

  /** Whether xmllint finds each of the documents valid against an official schema. */
  static List<Boolean> xmllint(String schema, List<String> documents, Path scratch)
      throws IOException, InterruptedException {
    String xsd = shared("schemas/" + schema).toString();
    require(Files.isExecutable(Path.of("/usr/bin/xmllint")), "libxml2-utils");
    List<String> files = new ArrayList<>();
    for (String document : documents) {
      files.add(Files.writeString(scratch.resolve(files.size() + ".xml"), document).toString());
    }
    List<String> command =
        new ArrayList<>(List.of("xmllint", "--nonet", "--noout", "--schema", xsd));
    command.addAll(files);
    Process xmllint = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(xmllint.getInputStream().readAllBytes(), UTF_8);
    assertThat(xmllint.waitFor(1, TimeUnit.MINUTES)).isTrue();
    return files.stream().map(file -> output.contains(file + " validates")).toList();
  }
}
