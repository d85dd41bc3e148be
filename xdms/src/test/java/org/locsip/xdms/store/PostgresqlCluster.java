package org.locsip.xdms.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.locsip.xdms.Peers;

/** A cluster of Debian's PostgreSQL, made for one test class, on a free loopback port. */
public final class PostgresqlCluster {
  public static final String USER = "locsip";
  public static final String PASSWORD = "only for this test";

  private static final Path VERSIONS = Path.of("/usr/lib/postgresql");

  /** PostgreSQL will not run as root. */
  private static final boolean ROOT = System.getProperty("user.name").equals("root");

  private final Path programs;
  private final Path folder;
  private final int port;

  public PostgresqlCluster(Path folder) throws IOException, InterruptedException {
    Optional<Path> installed = newestPrograms();
    Peers.require(installed.isPresent(), "postgresql");
    this.programs = installed.orElseThrow();
    this.folder = folder;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      this.port = free.getLocalPort();
    }
    Files.writeString(folder.resolve("password"), PASSWORD);
    if (ROOT) {
      for (Path path : List.of(folder, folder.resolve("password"))) {
        Files.setOwner(
            path,
            path.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody"));
      }
    }
    run(
        "initdb",
        "--no-sync",
        "--encoding=UTF8",
        "--no-locale",
        "--auth=scram-sha-256",
        "--pwfile=password",
        "--username=" + USER);
    run("pg_ctl", "start", "--log=log", "--options=-h 127.0.0.1 -k '' -p " + port);
  }

  public String url() {
    return "jdbc:postgresql://127.0.0.1:" + port + "/postgres";
  }

  public void stop() throws IOException, InterruptedException {
    run("pg_ctl", "stop", "--mode=immediate");
  }

  private static Optional<Path> newestPrograms() throws IOException {
    if (!Files.isDirectory(VERSIONS)) {
      return Optional.empty();
    }
    try (Stream<Path> versions = Files.list(VERSIONS)) {
      return versions
          .map(version -> version.resolve("bin"))
          .filter(bin -> Files.isExecutable(bin.resolve("initdb")))
          .max(Comparator.naturalOrder());
    }
  }

  private void run(String program, String... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(ROOT ? List.of("/sbin/runuser", "-u", "nobody", "--") : List.of());
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    command.add("--pgdata=cluster");
    Path output = folder.resolve("output");
    int status =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start()
            .waitFor();
    assertThat(status).as(Files.readString(output)).isZero();
  }
}
