package org.locsip.cli.demo;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.file.Counters;
import org.apache.commons.io.file.DeletingPathVisitor;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Failure;
import org.locsip.cli.serve.Launch;
import org.locsip.settings.Settings;

/** A real server in a child process, on data that is removed when it is closed or the JVM ends. */
final class ScratchServer implements AutoCloseable {
  private static final Duration MAX_BOOT = Duration.ofMinutes(3);
  private static final Duration MAX_STOP = Duration.ofSeconds(15);
  private static final String ERROR_PREFIX = "locsip: ";

  private final Path data;
  private final Path output;
  private @Nullable Process process;
  private volatile boolean closed;
  private volatile boolean keepLogs;

  ScratchServer(Path temporary) {
    try {
      data = Files.createTempDirectory(temporary, "locsip-demo-");
    } catch (IOException e) {
      throw Failure.of("cannot make a folder in " + temporary, e);
    }
    output = data.resolve("log/console.log");
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  Path data() {
    return data;
  }

  /** Returns once the server has found its ports free, and is booting. */
  void start(Map<String, String> settings, List<String> javaOptions)
      throws IOException, InterruptedException {
    Map<String, String> all = new HashMap<>(settings);
    all.put(Settings.DATA.property(), data.toString());
    // A server that lives for seconds gains nothing from the optimizing compiler.
    List<String> options = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1"));
    options.add("-Dlocsip.end.with.input=true");
    options.addAll(javaOptions);
    synchronized (this) {
      if (!closed) {
        Files.createDirectories(data.resolve("log"));
        ProcessBuilder child = Launch.of(Launch.home(), all, options).asChild();
        process = child.redirectErrorStream(true).redirectOutput(output.toFile()).start();
      }
    }
    awaitLine("Starting ");
  }

  void awaitReady() throws IOException, InterruptedException {
    awaitLine("Ready: ");
  }

  /** Whether the server has ended within this time. */
  boolean awaitEnd(Duration time) throws InterruptedException {
    return process().waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Keeps the logs, and gives the failure with their place. */
  Failure withLogs(Failure failure) {
    keepLogs = !closed;
    String line = String.valueOf(failure.getMessage());
    String place = "; the logs are in " + data.resolve("log");
    return line.endsWith(place) ? failure : new Failure(line + place, failure);
  }

  /** Before its user has closed it, this means that a signal is ending the JVM. */
  boolean isClosed() {
    return closed;
  }

  private void awaitLine(String start) throws IOException, InterruptedException {
    Instant deadline = Instant.now().plus(MAX_BOOT);
    while (line(start).isEmpty()) {
      if (process().waitFor(50, TimeUnit.MILLISECONDS)) {
        throw new Failure(line(ERROR_PREFIX).or(() -> line("")).orElse("the server did not start"));
      }
      if (Instant.now().isAfter(deadline)) {
        throw new Failure("the server has not started in " + MAX_BOOT.toMinutes() + " minutes");
      }
    }
  }

  /** The rest of the first line of the server's output that starts like this. */
  private Optional<String> line(String start) {
    try {
      return new String(Files.readAllBytes(output), Charset.defaultCharset())
          .lines()
          .filter(line -> line.startsWith(start))
          .findFirst()
          .map(line -> line.substring(start.length()));
    } catch (IOException e) {
      throw Failure.reading(output, e);
    }
  }

  private synchronized Process process() {
    if (process == null) {
      throw new Failure("the server was not started");
    }
    return process;
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    if (process != null) {
      process.destroy();
      process.onExit().completeOnTimeout(process, MAX_STOP.toSeconds(), TimeUnit.SECONDS).join();
      process.destroyForcibly().onExit().join();
    }
    try {
      String[] kept = keepLogs ? new String[] {"log"} : new String[0];
      if (Files.exists(data)) {
        Files.walkFileTree(data, new DeletingPathVisitor(Counters.noopPathCounters(), kept));
      }
    } catch (IOException e) {
      System.err.println(ERROR_PREFIX + "cannot remove " + data + ": " + e.getMessage());
    }
  }
}
