package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A PostgreSQL of its own, on loopback. It commits as we do: without an fsync. */
final class Postgres implements AutoCloseable {
  private static final String OWNER = "postgres";
  private static final boolean AS_ROOT = System.getProperty("user.name").equals("root");

  private final int port = ChildProcess.freePort();
  private final String password = UUID.randomUUID().toString();
  private final Path programs = programs();
  private final Path folder;
  private final ChildProcess server;

  Postgres(Path parent) throws IOException, InterruptedException {
    folder = Files.createTempDirectory(parent, "postgres");
    Path passwordFile = Files.writeString(folder.resolve("password"), password);
    if (AS_ROOT) {
      ChildProcess.run(List.of("chown", "-R", OWNER, folder.toString()));
    }
    String data = folder.resolve("data").toString();
    ChildProcess.run(
        command(
            "initdb",
            "--no-sync",
            "--username=" + OWNER,
            "--auth-local=trust",
            "--auth-host=scram-sha-256",
            "--pwfile=" + passwordFile,
            data));
    ProcessBuilder start =
        new ProcessBuilder(
            command(
                "postgres",
                "-D" + data,
                "--listen_addresses=127.0.0.1",
                "--port=" + port,
                "--unix_socket_directories=" + folder,
                "--synchronous_commit=off"));
    server =
        new ChildProcess(start.directory(folder.toFile()), folder.resolve("log"), this::isReady);
  }

  void runScript(Path sql) throws IOException, InterruptedException {
    ChildProcess.run(client("psql", "--set=ON_ERROR_STOP=1", "--file=" + sql));
  }

  /** As Kamailio writes it. */
  String url() {
    return "postgres://" + OWNER + ":" + password + "@127.0.0.1:" + port + "/postgres";
  }

  String jdbcUrl() {
    return "jdbc:postgresql://127.0.0.1:%s/postgres?user=%s&password=%s"
        .formatted(port, OWNER, password);
  }

  Duration cpu() {
    return server.cpu();
  }

  @Override
  public void close() {
    server.close();
  }

  private boolean isReady() {
    try {
      ChildProcess.run(client("pg_isready"));
      return true;
    } catch (IOException notYet) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private List<String> client(String program, String... arguments) {
    List<String> command = command(program, arguments);
    command.addAll(List.of("--host=" + folder, "--port=" + port, "--username=" + OWNER));
    return command;
  }

  private List<String> command(String program, String... arguments) {
    List<String> command = new ArrayList<>();
    if (AS_ROOT) {
      command.addAll(List.of("setpriv", "--reuid=" + OWNER, "--regid=" + OWNER, "--init-groups"));
    }
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    return command;
  }

  private static Path programs() throws IOException {
    Path debian = Path.of("/usr/lib/postgresql");
    if (!Files.isDirectory(debian)) {
      throw new IOException("install the Debian package postgresql");
    }
    try (Stream<Path> versions = Files.list(debian)) {
      return versions.max(Comparator.naturalOrder()).orElse(debian).resolve("bin");
    }
  }
}
