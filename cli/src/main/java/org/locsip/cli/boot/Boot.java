package org.locsip.cli.boot;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The server's main class: claims the data folder, starts WildFly, and says how that went. */
final class Boot {

  /** Held here for the life of the process, since garbage collection would close the channel. */
  @SuppressWarnings("UnusedVariable")
  private static @Nullable FileChannel claim;

  private Boot() {}

  /** The settings and paths come as a properties file's text, in LOCSIP_LAUNCH. */
  public static void main(String[] args) throws IOException, ReflectiveOperationException {
    Properties launch = new Properties();
    launch.load(new StringReader(Objects.requireNonNull(System.getenv("LOCSIP_LAUNCH"))));
    System.getProperties().putAll(launch);

    DataFolder data = new DataFolder(Path.of(property("locsip.data")));
    Ports ports =
        new Ports(
            endpoint("locsip.bind", "locsip.sip.port"),
            endpoint("locsip.http.bind", "locsip.http.port"),
            System.getProperty("locsip.https.port", "").isEmpty()
                ? null
                : endpoint("locsip.bind", "locsip.https.port"));
    try {
      claim = data.claim();
      ports.requireFree();
      data.layOut(Path.of(property("locsip.wildfly.configuration")), ports.https() != null);
    } catch (CannotStart e) {
      System.err.println("locsip: " + e.getMessage());
      System.exit(1);
    }
    if (Boolean.getBoolean("locsip.end.with.input")) {
      endWithInput();
    }
    System.out.println("Starting locsip, with its data in " + data.path());
    reportOutcome(data, ports);
    startWildFly(data);
  }

  /** Asks this WildFly rather than the HTTP port, where another server could have got in first. */
  private static void reportOutcome(DataFolder data, Ports ports) {
    // WildFly turns these two into loggers.
    PrintStream out = System.out;
    PrintStream err = System.err;
    BufferedConsole boot = new BufferedConsole(out);
    System.setOut(new PrintStream(boot, true));

    Consumer<String> printFailure =
        why ->
            err.printf(
                "locsip: the server did not start: %s; the logs are in %s%n", why, data.logs());
    Runtime.getRuntime().addShutdownHook(new Thread(() -> boot.failure().ifPresent(printFailure)));
    inBackground(
        "report-ready",
        () -> {
          while (!data.hasBooted()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
          }
          boot.release();
          out.println("Ready: " + ports);
        });
  }

  private static void startWildFly(DataFolder data) throws ReflectiveOperationException {
    System.setProperty("jboss.server.base.dir", data.wildfly().toString());
    System.setProperty("jboss.server.log.dir", data.logs().toString());
    System.setProperty(
        "logging.configuration",
        data.configuration().resolve("logging.properties").toUri().toString());
    System.setProperty("jboss.unsupported.fail-boot-on-runtime-failure", "true");
    String modules = Path.of(property("jboss.home.dir"), "modules").toString();
    String[] arguments = {"-mp", modules, "org.jboss.as.standalone"};
    Class.forName("org.jboss.modules.Main")
        .getMethod("main", String[].class)
        .invoke(null, (Object) arguments);
  }

  /** The input is a pipe from the demo, which closes however the demo ends. */
  private static void endWithInput() {
    InputStream input = System.in;
    inBackground(
        "end-with-input",
        () -> {
          try {
            input.transferTo(OutputStream.nullOutputStream());
            System.exit(0);
          } catch (IOException e) {
            System.exit(1);
          }
        });
  }

  private static void inBackground(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
  }

  private static InetSocketAddress endpoint(String address, String port) throws IOException {
    return new InetSocketAddress(
        InetAddress.getByName(property(address)), Integer.parseInt(property(port)));
  }

  private static String property(String name) {
    return Objects.requireNonNull(System.getProperty(name), name);
  }
}
