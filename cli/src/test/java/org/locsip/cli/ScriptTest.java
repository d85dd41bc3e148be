package org.locsip.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** bin/locsip in a checkout of its own, where Java and Maven are small scripts. */
class ScriptTest {
  private static final String BUILD =
      """
      echo build >> builds; echo noise; mkdir -p ear/target/wildfly cli/target
      touch ear/target/locsip.ear cli/target/locsip-cli.jar
      """;

  @TempDir Path folder;
  private Path home;
  private Path source;
  private Path tools;

  @BeforeEach
  void layOut() throws IOException {
    home = folder.toRealPath().resolve("my clone");
    source = home.resolve("ear/src/main/A.java");
    tools = Files.createDirectories(folder.resolve("my tools"));
    for (String name : List.of("bin", ".mvn", "ear/src/main")) {
      Files.createDirectories(home.resolve(name));
    }
    for (Path file : List.of(home.resolve("pom.xml"), home.resolve("ear/pom.xml"), source)) {
      Files.createFile(file);
    }
    Files.copy(
        Path.of("../bin/locsip"), home.resolve("bin/locsip"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(folder.resolve("link"), Path.of("my clone/bin/locsip"));
    for (String name : "dirname find flock mkdir perl readlink rm sed sleep touch".split(" ")) {
      for (String place : System.getenv("PATH").split(File.pathSeparator)) {
        if (Files.exists(Path.of(place, name)) && !Files.exists(tools.resolve(name))) {
          tool(name, "exec '" + Path.of(place, name) + "' \"$@\"");
        }
      }
    }
    java("17.0.2");
    tool("javac", "");
    tool("mvn", BUILD);
  }

  @Test
  void itBuildsOnceAndAgainWhenASourceChanges() throws Exception {
    Run first = run();
    assertThat(first.err()).startsWith("locsip: building").hasLineCount(1);
    assertThat(first.out().lines())
        .containsSubsequence(folder.toRealPath().toString(), "-Dlocsip.home=" + home, "a b");
    assertThat(home.resolve("target/build.log")).hasContent("noise");
    assertThat(run()).isEqualTo(new Run(0, first.out(), ""));

    FileTime built = Files.getLastModifiedTime(home.resolve("ear/target/locsip.ear"));
    Files.setLastModifiedTime(source, FileTime.from(built.toInstant().plusSeconds(1)));
    assertThat(run()).isEqualTo(first);
    assertThat(builds()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"with flock", "without flock"})
  void twoAtOnceShareOneBuild(String system) throws Exception {
    if (system.startsWith("without")) {
      Files.deleteIfExists(tools.resolve("flock"));
    }
    tool("mvn", "sleep 1\n" + BUILD);
    Process other = start();
    assertThat(run().status()).isZero();
    assertThat(other.waitFor()).isZero();
    assertThat(builds()).hasSize(1);
  }

  @Test
  void aFailedBuildNamesItsLogAndIsNotTakenForAGoodOne() throws Exception {
    tool("mvn", BUILD + "exit 1");
    Run failed = run();
    assertThat(failed.status()).isOne();
    assertThat(failed.err()).endsWith("the build failed: see " + home + "/target/build.log\n");
    tool("mvn", BUILD);
    assertThat(run().status()).isZero();
    assertThat(builds()).hasSize(2);
  }

  @Test
  void aToolThatIsMissingOrOldIsNamed() throws Exception {
    Files.delete(tools.resolve("javac"));
    run().assertFailed("needs a JDK");
    Files.delete(tools.resolve("mvn"));
    run().assertFailed("install Maven");
    java("1.8.0_402");
    run().assertFailed("is Java 8", "17 or later");
    java("11.0.22");
    run().assertFailed("is Java 11");
    Files.delete(tools.resolve("java"));
    run().assertFailed("cannot find java", "JAVA_HOME");
  }

  private void java(String version) throws IOException {
    tool(
        "java",
        """
        [ "$1" != -version ] || { echo 'openjdk version "%s" 2024-01-16' >&2; exit; }
        pwd -P; for word; do echo "$word"; done
        """
            .formatted(version));
  }

  private void tool(String name, String script) throws IOException {
    Path file = Files.writeString(tools.resolve(name), "#!/bin/sh\n" + script);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private List<String> builds() throws IOException {
    return Files.readAllLines(home.resolve("builds"));
  }

  private Process start() throws IOException {
    ProcessBuilder script = new ProcessBuilder("./link", "a b").directory(folder.toFile());
    script.environment().clear();
    script.environment().put("PATH", tools.toString());
    return script.start();
  }

  private Run run() throws IOException, InterruptedException {
    Process process = start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Run(process.waitFor(), out, err);
  }
}
