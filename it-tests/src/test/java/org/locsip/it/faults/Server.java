package org.locsip.it.faults;

import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;

/** {@code bin/locsip serve} on one data folder, with all that can happen to a process. */
final class Server {
  final int sipPort = Ports.free();
  final int httpPort = Ports.free();
  final Path folder;

  private final ProcessBuilder builder;
  private volatile Process process;

  Server(Path folder, Map<String, String> settings) throws IOException {
    this.folder = Files.createDirectories(folder);
    builder =
        new ProcessBuilder(WildFly.PROJECT.resolve("bin/locsip").toString(), "serve")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(output().toFile()));
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.startsWith("LOCSIP_"));
    environment.put("LOCSIP_NO_BUILD", "1");
    environment.put("JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1");
    environment.put("LOCSIP_SIP_PORT", Integer.toString(sipPort));
    environment.put("LOCSIP_HTTP_PORT", Integer.toString(httpPort));
    environment.put("LOCSIP_TRUSTED_PEERS", "127.0.0.1");
    environment.put("LOCSIP_HTTP_TRUSTED_PEERS", "127.0.0.1");
    environment.putAll(settings);
  }

  void start() throws IOException {
    process = builder.start();
  }

  /** Runs a command with this server's settings and that input, and returns what it printed. */
  String command(String input, String... arguments) throws IOException, InterruptedException {
    List<String> line = new ArrayList<>(List.of(WildFly.PROJECT.resolve("bin/locsip").toString()));
    line.addAll(List.of(arguments));
    ProcessBuilder command =
        new ProcessBuilder(line).directory(folder.toFile()).redirectErrorStream(true);
    command.environment().clear();
    command.environment().putAll(builder.environment());
    Process running = command.start();
    try (Writer in = running.outputWriter()) {
      in.write(input);
    }
    String output =
        new String(running.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
    if (running.waitFor() != 0) {
      throw new AssertionError(line + ": " + output);
    }
    return output;
  }

  boolean isRunning() {
    return process != null && process.isAlive();
  }

  boolean isReady() {
    return Http.isReady(httpPort);
  }

  void awaitReady() throws IOException, InterruptedException {
    if (!Tools.getsReady(process, 240, this::isReady)) {
      throw new AssertionError(this + " is not ready: " + Files.readString(output()));
    }
  }

  /** SIGKILL. */
  void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** SIGTERM. */
  void stop() throws InterruptedException {
    process.destroy();
    if (!process.waitFor(60, TimeUnit.SECONDS)) {
      throw new AssertionError(this + " does not stop");
    }
  }

  void signal(String name) throws IOException, InterruptedException {
    Tools.run(folder, List.of("sh", "-c", "kill -s " + name + " " + process.pid()));
  }

  private Path output() {
    return folder.resolve("output.txt");
  }

  @Override
  public String toString() {
    return folder.getFileName().toString();
  }
}
