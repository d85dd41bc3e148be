package org.locsip.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.StringAsset;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.jboss.shrinkwrap.api.spec.JavaArchive;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;

/**
 * The server that Arquillian manages: the shipped configuration on free loopback ports, with a
 * management port in place of the fixed deployment.
 */
public final class WildFly implements LauncherSessionListener {
  public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();
  public static final Path DATA = PROJECT.resolve("it-tests/target/server" + Ports.FORK);
  public static final int SIP_PORT = Ports.free();
  public static final int HTTP_PORT = Ports.free();

  private static final String MANAGEMENT =
      """
      <management><management-interfaces><http-interface>
        <http-upgrade enabled="true"/><socket-binding http="management"/>
      </http-interface></management-interfaces></management>
      """;

  /** The EAR as it was built, with these settings, such as {@code locsip.policy.default=allow}. */
  public static EnterpriseArchive ear(String... settings) {
    // State outlives a deployment, and the manual's examples all use one Alice.
    Stream.of("store", "xdms", "charging").forEach(name -> delete(DATA.resolve(name)));
    JavaArchive config =
        ShrinkWrap.create(JavaArchive.class, "test-settings.jar")
            .addAsManifestResource(
                new StringAsset(String.join("\n", settings)), "microprofile-config.properties");
    return ShrinkWrap.createFromZipFile(
            EnterpriseArchive.class, PROJECT.resolve("ear/target/locsip.ear").toFile())
        .addAsLibrary(config);
  }

  @Override
  public void launcherSessionOpened(LauncherSession session) {
    if (Integer.getInteger("it.fork") == null) {
      // Maven's own JVM opens a session too, only to find the tests.
      return;
    }
    int management = Ports.free();
    Path base = DATA.resolve("wildfly");
    try {
      configure(base.resolve("configuration"), management);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    System.setProperty("it.wildfly.home", PROJECT.resolve("ear/target/wildfly").toString());
    System.setProperty("it.wildfly.management", Integer.toString(management));
    System.setProperty(
        "it.wildfly.arguments",
        String.join(
            " ",
            "-Xmx768m -XX:MaxMetaspaceSize=768m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
            "\"-Djboss.server.base.dir=" + base + "\"",
            "\"-Dlocsip.data=" + DATA + "\"",
            "-Dlocsip.ear.folder=unused -Dlocsip.bind=127.0.0.1",
            "-Dlocsip.sip.port=" + SIP_PORT,
            "-Dlocsip.http.port=" + HTTP_PORT));
  }

  private static void delete(Path folder) {
    if (Files.exists(folder)) {
      try (Stream<Path> old = Files.walk(folder)) {
        for (Path path : old.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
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
