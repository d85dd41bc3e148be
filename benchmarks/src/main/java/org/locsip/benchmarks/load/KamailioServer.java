package org.locsip.benchmarks.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Debian's Kamailio as a presence server. */
final class KamailioServer implements ServerUnderTest {
  private static final List<String> SCHEMAS = List.of("standard-create.sql", "presence-create.sql");

  private final int sipPort = ChildProcess.freePort();
  private final @Nullable Postgres postgres;
  private final ChildProcess server;

  /**
   * If {@code durable}, it writes through to PostgreSQL. Otherwise it has a database, but keeps its
   * state in memory. Without a {@code configuration} it has the benchmark's own.
   */
  KamailioServer(Path parent, @Nullable Path configuration, boolean durable, int workers)
      throws IOException, InterruptedException {
    Path schemas = Path.of("/usr/share/kamailio", durable ? "postgres" : "db_sqlite");
    if (!Files.isDirectory(schemas)) {
      throw new IOException(
          "install the Debian packages kamailio-presence-modules and kamailio-%s-modules"
              .formatted(durable ? "postgres" : "sqlite"));
    }
    Path folder = Files.createTempDirectory(parent, "kamailio");
    Path sqlite = folder.resolve("presence.db");
    postgres = durable ? new Postgres(parent) : null;
    for (String schema : SCHEMAS) {
      if (postgres == null) {
        ChildProcess.run(List.of("sqlite3", sqlite.toString(), ".read " + schemas.resolve(schema)));
      } else {
        postgres.runScript(schemas.resolve(schema));
      }
    }
    List<String> command = new ArrayList<>(List.of("/usr/sbin/kamailio", "-DD"));
    command.addAll(List.of("-m", "2048", "-M", "64", "-Y", folder.toString()));
    Path file = configuration == null ? ownConfiguration(folder) : configuration.toAbsolutePath();
    command.addAll(List.of("-f", file.toString(), "-n", Integer.toString(workers)));
    command.add("-ALISTEN=udp:127.0.0.1:" + sipPort);
    command.add("-ACONTACT=\"sip:127.0.0.1:" + sipPort + "\"");
    command.add("-ADB=\"" + (postgres == null ? "sqlite:///" + sqlite : postgres.url()) + "\"");
    if (durable) {
      command.add("-ADURABLE");
    }
    server = new ChildProcess(new ProcessBuilder(command), folder.resolve("log"), this::answers);
  }

  @Override
  public int sipPort() {
    return sipPort;
  }

  @Override
  public Duration cpu() {
    return postgres == null ? server.cpu() : server.cpu().plus(postgres.cpu());
  }

  @Override
  public Duration compiling() {
    return Duration.ZERO;
  }

  /** It runs with authorization off. */
  @Override
  public void admit(Population population) {}

  @Override
  public void close() {
    server.close();
    if (postgres != null) {
      postgres.close();
    }
  }

  private static Path ownConfiguration(Path folder) throws IOException {
    Path file = folder.resolve("kamailio.cfg");
    try (InputStream in = KamailioServer.class.getResourceAsStream("kamailio.cfg")) {
      Files.copy(in, file);
    }
    return file;
  }

  private boolean answers() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (DatagramSocket probe = new DatagramSocket(0, loopback)) {
      byte[] options =
          """
          OPTIONS sip:example.com SIP/2.0\r
          Via: SIP/2.0/UDP 127.0.0.1:%1$d;branch=z9hG4bK%1$d\r
          From: <sip:probe@example.com>;tag=p\r
          To: <sip:example.com>\r
          Call-ID: probe%1$d\r
          CSeq: 1 OPTIONS\r
          Content-Length: 0\r
          \r
          """
              .formatted(probe.getLocalPort())
              .getBytes(ISO_8859_1);
      probe.setSoTimeout(500);
      probe.send(new DatagramPacket(options, options.length, loopback, sipPort));
      probe.receive(new DatagramPacket(new byte[2_000], 2_000));
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }
}
