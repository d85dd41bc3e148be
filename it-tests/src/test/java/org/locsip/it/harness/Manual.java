package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Types the manual's commands as a user would, at the top of the checkout, against the server. */
public final class Manual implements AutoCloseable {

  /** A command, with its two output streams in one file. */
  public record Running(Process process, Path file) {
    public String output() throws IOException {
      return Files.readString(file);
    }

    /** Waits a moment, in which it must not end. */
    public void goesOn() throws IOException, InterruptedException {
      assertThat(process.waitFor(100, TimeUnit.MILLISECONDS)).as(output()).isFalse();
    }

    /** Waits a minute at most, in which it must not end. */
    public void awaitText(String text) throws IOException, InterruptedException {
      for (int i = 0; i < 600 && !output().contains(text); i++) {
        goesOn();
      }
      assertThat(output()).contains(text);
    }

    public String outputAtEnd(int status) throws IOException, InterruptedException {
      assertThat(process.waitFor()).as(output()).isEqualTo(status);
      return output();
    }

    private void awaitLines(long count) throws IOException, InterruptedException {
      for (int i = 0; i < 600 && output().chars().filter(c -> c == '\n').count() < count; i++) {
        goesOn();
      }
    }
  }

  private final Path scratch;
  private final List<Process> started = new ArrayList<>();

  public Manual(Path scratch) {
    this.scratch = scratch;
  }

  /** The content of a page's code blocks in this language. */
  public static List<String> blocks(String page, String language) throws IOException {
    return blocksOf(Files.readString(WildFly.PROJECT.resolve("docs").resolve(page)), language);
  }

  /**
   * Runs each command of a page's console blocks, and holds its output against the page's, but for
   * times. A {@code watch} runs on until the end of its section. Returns the number of commands.
   */
  public int runTranscripts(String page) throws IOException, InterruptedException {
    for (String section :
        Files.readString(WildFly.PROJECT.resolve("docs").resolve(page)).split("\n## ")) {
      Map<Running, String> watching = new LinkedHashMap<>();
      String[] steps = String.join("", blocksOf(section, "console")).split("(?m)^\\$ ");
      for (String step : List.of(steps).subList(1, steps.length)) {
        String line = step.lines().findFirst().orElseThrow();
        String expected = step.substring(line.length() + 1);
        Running command = start(line);
        if (line.contains(" watch ")) {
          command.awaitLines(2);
          watching.put(command, expected);
        } else {
          int status = command.process().waitFor();
          assertThat(timeless(command.output())).as(line).isEqualTo(timeless(expected));
          assertThat(status).as(line).isEqualTo(expected.startsWith("locsip: ") ? 1 : 0);
        }
      }
      for (Map.Entry<Running, String> watch : watching.entrySet()) {
        watch.getKey().awaitLines(watch.getValue().lines().count());
        watch.getKey().process().destroy();
        watch.getKey().process().waitFor();
        assertThat(timeless(watch.getKey().output())).isEqualTo(timeless(watch.getValue()));
      }
    }
    return started.size();
  }

  public Running start(String line) throws IOException {
    Path output = Files.createTempFile(scratch, "output", ".txt");
    ProcessBuilder builder = new ProcessBuilder("sh", "-c", "exec " + line);
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.matches("LOCSIP_.*|.*JAVA.*_OPT.*"));
    environment.put("LOCSIP_NO_BUILD", "true");
    environment.put("LOCSIP_DATA", WildFly.DATA.toString());
    environment.put("LOCSIP_SIP_PORT", Integer.toString(WildFly.SIP_PORT));
    environment.put("LOCSIP_HTTP_PORT", Integer.toString(WildFly.HTTP_PORT));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.merge(
        "PATH",
        System.getProperty("java.home") + "/bin",
        (old, java) -> java + File.pathSeparator + old);
    builder.directory(WildFly.PROJECT.toFile()).redirectErrorStream(true);
    Process process = builder.redirectOutput(output.toFile()).start();
    started.add(process);
    return new Running(process, output);
  }

  @Override
  public void close() {
    started.forEach(process -> process.destroyForcibly().onExit().join());
  }

  private static List<String> blocksOf(String text, String language) {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(text)
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static String timeless(String text) {
    return text.replaceAll("(\\d{4}-\\d\\d-\\d\\dT)?\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?", "TIME");
  }
}
