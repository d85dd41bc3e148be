package org.locsip.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.FileAsset;
import org.jboss.shrinkwrap.api.asset.StringAsset;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.jboss.shrinkwrap.api.spec.JavaArchive;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;
import org.rocksdb.util.Environment;
import org.wildfly.core.launcher.Launcher;
import org.wildfly.core.launcher.StandaloneCommandBuilder;

/**
 * The server that Arquillian deploys to: the shipped configuration on free loopback ports, with a
 * management port in place of the fixed deployment. It is started here, once for each JVM, since
 * Arquillian would start it anew for each class that Failsafe hands over.
 */
public final class WildFly implements LauncherSessionListener {
  public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();
  public static final Path DATA = PROJECT.resolve("it-tests/target/server" + Ports.FORK);
  public static final int SIP_PORT = Ports.free();
  public static final int HTTP_PORT = Ports.free();

  /** The tests stand in for the S-CSCF and the aggregation proxy. A later setting overrides. */
  public static final List<String> TRUST_LOOPBACK =
      List.of("locsip.trusted.peers=127.0.0.1,::1", "locsip.http.trusted.peers=127.0.0.1,::1");

  private static final Path HOME = PROJECT.resolve("ear/target/wildfly");
  private static final Path OUTPUT = DATA.resolve("output.txt");
  private static final String ROCKSDB = "lib/rocksdbjni.jar";
  private static final String STARTED = "WFLYSRV0025";

  private static final String MANAGEMENT =
      """
      <management><management-interfaces><http-interface>
        <http-upgrade enabled="true"/><socket-binding http="management"/>
      </http-interface></management-interfaces></management>
      """;

  private Process process;

  /** The EAR with loopback trusted, and these settings, such as {@code locsip.roles=ls}. */
  public static EnterpriseArchive ear(String... settings) {
    return earWithOnly(
        Stream.concat(TRUST_LOOPBACK.stream(), Stream.of(settings)).toArray(String[]::new));
  }

  /** The EAR as it was built, which trusts nobody unless these settings say so. */
  public static EnterpriseArchive earWithOnly(String... settings) {
    // State outlives a deployment, and the manual's examples all use one Alice.
    Stream.of("store", "xdms", "charging", "keys/encrypted-watchers")
        .forEach(name -> delete(DATA.resolve(name)));
    JavaArchive config =
        ShrinkWrap.create(JavaArchive.class, "test-settings.jar")
            .addAsManifestResource(
                new StringAsset(String.join("\n", settings)), "microprofile-config.properties");
    EnterpriseArchive ear =
        ShrinkWrap.createFromZipFile(
            EnterpriseArchive.class, PROJECT.resolve("ear/target/locsip.ear").toFile());
    ear.delete(ROCKSDB);
    return ear.add(new FileAsset(rocksDbForThisMachine().toFile()), ROCKSDB).addAsLibrary(config);
  }

  /** Each deployment compresses the EAR again, and other platforms' libraries are half of it. */
  private static Path rocksDbForThisMachine() {
    Path jar = DATA.resolve("rocksdbjni.jar");
    if (Files.notExists(jar)) {
      try (FileSystem ear = FileSystems.newFileSystem(PROJECT.resolve("ear/target/locsip.ear"));
          FileSystem copy = FileSystems.newFileSystem(Files.copy(ear.getPath(ROCKSDB), jar));
          DirectoryStream<Path> all = Files.newDirectoryStream(copy.getPath("/"), "librocksdb*")) {
        for (Path library : all) {
          if (!library.endsWith(Environment.getJniLibraryFileName("rocksdb"))) {
            Files.delete(library);
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return jar;
  }

  @Override
  public void launcherSessionOpened(LauncherSession session) {
    if (Integer.getInteger("it.fork") == null) {
      // Maven's own JVM opens a session too, only to find the tests.
      return;
    }
    int management = Ports.free();
    System.setProperty("it.wildfly.home", HOME.toString());
    System.setProperty("it.wildfly.management", Integer.toString(management));
    try {
      start(DATA.resolve("wildfly"), management);
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("WildFly did not start", e);
    }
  }

  @Override
  public void launcherSessionClosed(LauncherSession session) {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  private void start(Path base, int management) throws IOException, InterruptedException {
    configure(base.resolve("configuration"), management);
    StandaloneCommandBuilder command =
        StandaloneCommandBuilder.of(HOME)
            .setBaseDirectory(base)
            .setJavaOptions(
                "-Xmx768m",
                "-XX:MaxMetaspaceSize=768m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dlocsip.data=" + DATA,
                "-Dlocsip.ear.folder=unused",
                "-Dlocsip.bind=127.0.0.1",
                "-Dlocsip.sip.port=" + SIP_PORT,
                "-Dlocsip.http.bind=127.0.0.1",
                "-Dlocsip.http.port=" + HTTP_PORT);
    process = Launcher.of(command).setRedirectErrorStream(true).redirectOutput(OUTPUT).launch();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    Path log = DATA.resolve("log/server.log");
    if (!Tools.getsReady(
        process, 180, () -> Files.exists(log) && Files.readString(log).contains(STARTED))) {
      throw new IOException(Files.readString(OUTPUT));
    }
  }

  private static void delete(Path folder) {
    try {
      if (Files.exists(folder)) {
        PathUtils.delete(folder);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void configure(Path folder, int management) throws IOException {
    delete(DATA);
    Path shipped = PROJECT.resolve("ear/src/main/wildfly");
    String binding = "<socket-binding name=\"management\" port=\"" + management + "\"/>";
    Files.createDirectories(folder);
    Files.copy(shipped.resolve("logging.properties"), folder.resolve("logging.properties"));
    Files.writeString(
        folder.resolve("standalone.xml"),
        Files.readString(shipped.resolve("standalone.xml"))
            .replaceAll("(?s)<deployments>.*</deployments>", "")
            .replace("<profile>", MANAGEMENT + "<profile>")
            .replace("</socket-binding-group>", binding + "</socket-binding-group>"));
  }
}
