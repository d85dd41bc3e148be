package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A real Kamailio on loopback, with the configuration as it is shipped, in front of the server. */
public final class Kamailio implements AutoCloseable {
  public static final List<String> PROGRAMS = List.of("kamailio", "sqlite3");

  private static final String SCHEMA = "/usr/share/kamailio/db_sqlite/";

  public final int accessPort = Ports.free();
  public final int iscPort = Ports.free();

  private final ProcessBuilder builder;
  private final Path log;
  private volatile Process process;

  /**
   * Starts it with these users, such as {@code bob}, or {@code bob +15550100} with a number. Only
   * {@code psap} may send a Priority.
   */
  public Kamailio(Path folder, String... users) throws IOException, InterruptedException {
    this(folder, WildFly.SIP_PORT, users);
  }

  /** In front of another server. */
  public Kamailio(Path folder, int serverPort, String... users)
      throws IOException, InterruptedException {
    this(folder, "ims/kamailio.cfg", List.of(), serverPort, users);
  }

  /** With a configuration that has TLS at this port, and RFC 5626's keep-alives. */
  public static Kamailio forTerminals(Path folder, Certificates.Identity own, int tlsPort)
      throws IOException, InterruptedException {
    Tools.require("kamailio");
    String modules =
        Tools.run(folder, List.of("kamailio", "-I")).replaceFirst("(?s).*modules: (\\S+).*", "$1");
    Tools.require(Files.exists(Path.of(modules, "tls.so")), "Kamailio's TLS module");
    List<String> definitions =
        List.of(
            "TLS_PORT=" + tlsPort,
            "CERTIFICATE=\"" + own.certificate() + '"',
            "KEY=\"" + own.key() + '"');
    return new Kamailio(
        folder, "it-tests/src/test/resources/terminal-proxy.cfg", definitions, WildFly.SIP_PORT);
  }

  private Kamailio(
      Path folder, String configuration, List<String> definitions, int serverPort, String... users)
      throws IOException, InterruptedException {
    PROGRAMS.forEach(Tools::require);
    Path database = folder.resolve("users.db");
    List<String> sql = new ArrayList<>(List.of("sqlite3", database.toString()));
    sql.add(".read " + SCHEMA + "standard-create.sql");
    sql.add(".read " + SCHEMA + "auth_db-create.sql");
    boolean withNumbers = String.join("", users).contains(" ");
    if (withNumbers) {
      sql.add("ALTER TABLE subscriber ADD COLUMN number VARCHAR(16)");
    }
    for (String entry : users) {
      String user = entry.split(" ")[0];
      sql.add(
          "INSERT INTO subscriber (username, domain, ha1) VALUES ('%s', '%s', '%s')"
              .formatted(user, Agent.REALM, Agent.md5(user, Agent.REALM, Agent.PASSWORD)));
      if (entry.contains(" ")) {
        sql.add(
            "UPDATE subscriber SET number = '%s' WHERE username = '%s'"
                .formatted(entry.split(" ")[1], user));
      }
    }
    Tools.run(folder, sql);
    log = folder.resolve("kamailio.log");
    List<String> command = new ArrayList<>(List.of("kamailio", "-DD", "-Y", folder.toString()));
    command.addAll(List.of("-f", WildFly.PROJECT.resolve(configuration).toString()));
    definitions.forEach(definition -> command.addAll(List.of("-A", definition)));
    command.addAll(List.of("-A", "ACCESS_PORT=" + accessPort, "-A", "ISC_PORT=" + iscPort));
    command.addAll(List.of("-A", "LS_PORT=" + serverPort));
    command.addAll(List.of("-A", "USERS_DB=\"sqlite:///" + database + "\""));
    command.addAll(List.of("-A", "PRIORITY_USERS=\"^psap$\""));
    if (withNumbers) {
      command.addAll(List.of("-A", "WITH_NUMBERS"));
    }
    builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    start();
  }

  /** SIGKILL, for each of its processes. */
  public void kill() {
    List<ProcessHandle> workers = process.descendants().toList();
    process.destroyForcibly();
    workers.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }

  /** Also after {@link #kill}, on the same ports. */
  public void start() throws IOException, InterruptedException {
    process = builder.start();
    for (int attempt = 0; attempt < 300 && process.isAlive() && !isListening(); attempt++) {
      process.waitFor(100, TimeUnit.MILLISECONDS);
    }
    assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
  }

  private boolean isListening() {
    try (Socket probe = new Socket("127.0.0.1", iscPort)) {
      return probe.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }

  @Override
  public void close() throws InterruptedException {
    process.destroy();
    if (!process.waitFor(10, TimeUnit.SECONDS)) {
      kill();
    }
  }
}
