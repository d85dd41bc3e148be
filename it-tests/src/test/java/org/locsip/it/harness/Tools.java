package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Other people's programs and sample files, which judge our output. */
public final class Tools {
  private Tools() {}

  public static boolean isInstalled(String program) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }

  /** Skips the test without this program, except in CI, where it must be there. */
  public static void require(String program) {
    require(isInstalled(program), program);
  }

  static void require(boolean found, String program) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(found).as(program + " is installed").isTrue();
    }
    assumeTrue(found, program + " is not installed");
  }

  /** A file in the folder of samples beside the checkout. Skips the test without it. */
  public static Path shared(String name) {
    Path file = WildFly.PROJECT.resolveSibling("shared").resolve(name);
    assumeTrue(Files.exists(file), "../shared/" + name + " is absent");
    return file;
  }

  /** Runs a program that must succeed within a minute, and returns what it printed. */
  public static String run(Path folder, List<String> command)
      throws IOException, InterruptedException {
    Path output = Files.createTempFile(folder, "output", ".txt");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      boolean ended = process.waitFor(60, TimeUnit.SECONDS);
      String text = new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
      assertThat(ended && process.exitValue() == 0).as("%s%n%s", command, text).isTrue();
      return text;
    } finally {
      process.destroyForcibly();
    }
  }

  /** Waits for a process to get ready. False if it ends first, or the time is up. */
  public static boolean getsReady(Process process, int seconds, Readiness ready)
      throws IOException, InterruptedException {
    Instant deadline = Instant.now().plusSeconds(seconds);
    while (!ready.holds()) {
      if (process.waitFor(200, TimeUnit.MILLISECONDS) || Instant.now().isAfter(deadline)) {
        return false;
      }
    }
    return true;
  }

  /** A look at a port or a log. */
  public interface Readiness {
    boolean holds() throws IOException;
  }

  /** Asks xmllint whether each document is valid against one of the official schemas. */
  public static void assertValid(String schema, List<byte[]> documents, Path scratch)
      throws IOException, InterruptedException {
    assertValid(shared("schemas/" + schema), documents, scratch);
  }

  public static void assertValid(Path schema, List<byte[]> documents, Path scratch)
      throws IOException, InterruptedException {
    require("xmllint");
    List<String> command = new ArrayList<>(List.of("xmllint", "--nonet", "--noout"));
    command.addAll(List.of("--schema", schema.toString()));
    assertThat(documents).isNotEmpty();
    for (byte[] document : documents) {
      command.add(Files.write(Files.createTempFile(scratch, "body", ".xml"), document).toString());
    }
    run(scratch, command);
  }
}
