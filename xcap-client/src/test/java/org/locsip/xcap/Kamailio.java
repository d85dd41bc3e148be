package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Debian's Kamailio with its xcap_server module, in the foreground on a free loopback port. */
final class Kamailio implements AutoCloseable {
  static final String PASSWORD = "for-tests";

  private static final Path PROGRAM = Path.of("/usr/sbin/kamailio");
  private static final Path SQLITE = Path.of("/usr/bin/sqlite3");
  private static final Path SCHEMAS = Path.of("/usr/share/kamailio/db_sqlite");

  private final Process process;
  private final int port;

  Kamailio(Path folder) throws IOException, InterruptedException {
    boolean installed =
        Stream.of(PROGRAM, SQLITE, SCHEMAS).allMatch(Files::exists) && hasXcapModule();
    String needs = "needs kamailio, kamailio-presence-modules, kamailio-sqlite-modules and sqlite3";
    assertThat(installed || !"true".equals(System.getenv("CI"))).as(needs).isTrue();
    assumeTrue(installed, needs);

    Path database = folder.resolve("xcap.db");
    Process tables =
        new ProcessBuilder(
                SQLITE.toString(),
                database.toString(),
                "PRAGMA synchronous = OFF",
                ".read " + SCHEMAS.resolve("standard-create.sql"),
                ".read " + SCHEMAS.resolve("presence-create.sql"))
            .start();
    assertThat(tables.waitFor()).isZero();
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Path configuration = folder.resolve("kamailio.cfg");
    try (InputStream template = Kamailio.class.getResourceAsStream("kamailio-xdms.cfg")) {
      Files.writeString(
          configuration,
          new String(template.readAllBytes(), UTF_8)
              .replace("@PORT@", Integer.toString(port))
              .replace("@DATABASE@", database.toString())
              .replace("@PASSWORD@", PASSWORD));
    }
    Path log = folder.resolve("kamailio.log");
    process =
        new ProcessBuilder(
                PROGRAM.toString(),
                "-DD",
                "-E",
                "-f",
                configuration.toString(),
                "-Y",
                folder.toString())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    awaitPort(log);
  }

  URI root() {
    return URI.create("http://127.0.0.1:" + port + "/xcap-root");
  }

  private static boolean hasXcapModule() throws IOException {
    try (Stream<Path> architectures = Files.list(Path.of("/usr/lib"))) {
      return architectures.anyMatch(
          lib -> Files.exists(lib.resolve("kamailio/modules/xcap_server.so")));
    }
  }

  private void awaitPort(Path log) throws IOException, InterruptedException {
    for (int attempt = 0; attempt < 400 && process.isAlive(); attempt++) {
      try {
        new Socket(InetAddress.getLoopbackAddress(), port).close();
        return;
      } catch (IOException notYet) {
        Thread.sleep(50);
      }
    }
    close();
    throw new AssertionError("Kamailio did not start:\n" + Files.readString(log));
  }

  @Override
  public void close() throws InterruptedException {
    List<ProcessHandle> workers = process.descendants().toList();
    process.destroy();
    if (!process.waitFor(10, TimeUnit.SECONDS)) {
      workers.forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
