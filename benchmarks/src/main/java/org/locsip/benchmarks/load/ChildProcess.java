package org.locsip.benchmarks.load;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A server's process, with those that it starts. They all end with the benchmark. */
final class ChildProcess implements AutoCloseable {
  private static final Duration START_TIMEOUT = Duration.ofMinutes(10);

  private final Process process;
  private final Path log;
  private final Thread atExit = new Thread(this::stop);

  /** Returns once it is {@code ready}. */
  ChildProcess(ProcessBuilder builder, Path log, BooleanSupplier ready)
      throws IOException, InterruptedException {
    this.log = log;
    process =
        builder.redirectErrorStream(true).redirectOutput(Redirect.appendTo(log.toFile())).start();
    Runtime.getRuntime().addShutdownHook(atExit);
    await(ready);
  }

  void await(BooleanSupplier ready) throws IOException, InterruptedException {
    long end = System.nanoTime() + START_TIMEOUT.toNanos();
    while (!ready.getAsBoolean()) {
      if (process.waitFor(200, TimeUnit.MILLISECONDS) || System.nanoTime() - end > 0) {
        close();
        throw new IOException("a server did not start:\n" + output());
      }
    }
  }

  /** Runs a command to its end, and returns what it printed. */
  static String run(List<String> command) throws IOException, InterruptedException {
    return run(new ProcessBuilder(command));
  }

  static String run(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command.command()) + " failed:\n" + output);
    }
    return output;
  }

  /** A loopback port that is free for TCP and for UDP. */
  static int freePort() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int attempt = 1; ; attempt++) {
      try (ServerSocket tcp = new ServerSocket(0, 1, loopback);
          DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), loopback)) {
        return udp.getLocalPort();
      } catch (SocketException taken) {
        if (attempt == 10) {
          throw taken;
        }
      }
    }
  }

  long pid() {
    return process.pid();
  }

  /** User and system time. */
  Duration cpu() {
    return processTree()
        .map(each -> each.info().totalCpuDuration())
        .flatMap(Optional::stream)
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** As {@code kill -9} does. */
  void kill() {
    List<ProcessHandle> all = processTree().toList();
    all.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }

  @Override
  public void close() {
    stop();
    Runtime.getRuntime().removeShutdownHook(atExit);
  }

  private void stop() {
    List<ProcessHandle> all = processTree().toList();
    process.destroy();
    process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join();
    all.forEach(ProcessHandle::destroyForcibly);
  }

  private Stream<ProcessHandle> processTree() {
    return Stream.concat(Stream.of(process.toHandle()), process.descendants());
  }

  private String output() throws IOException {
    return Files.readString(log, StandardCharsets.ISO_8859_1);
  }
}
