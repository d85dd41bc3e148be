package org.locsip.cli.serve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.locsip.cli.common.Failure;
import org.locsip.cli.config.SettingSources;
import org.locsip.settings.HeldSettings;
import org.locsip.settings.Settings;

/**
 * How to start the server's JVM.
 *
 * @param properties its system properties, in the form of a properties file. They travel in the
 *     environment, since anyone may read a command line and some are passwords.
 */
public record Launch(List<String> command, String properties) {
  private static final String VARIABLE = "LOCSIP_LAUNCH";

  /** The parts of the JDK that WildFly's subsystems reach into. */
  private static final List<String> OPENED =
      List.of(
          "java.base/java.io",
          "java.base/java.lang",
          "java.base/java.lang.invoke",
          "java.base/java.lang.reflect",
          "java.base/java.net",
          "java.base/java.security",
          "java.base/java.util",
          "java.base/java.util.concurrent",
          "java.management/javax.management",
          "java.naming/javax.naming");

  /**
   * Plans a start from the release or checkout at {@code home}.
   *
   * @param settings by property name, with an absolute data folder
   */
  public static Launch of(Path home, Map<String, String> settings, List<String> javaOptions) {
    Installation parts = Installation.at(home);
    Path wildfly = parts.wildfly();
    Properties properties = new Properties();
    properties.putAll(settings);
    // WildFly reads this one itself, and only in capitals.
    properties.put(
        Settings.LOG_LEVEL.property(), SettingSources.only(settings).get(Settings.LOG_LEVEL));
    // Without a CA to check it against, HTTPS asks for no client certificate.
    boolean hasCa = SettingSources.only(settings).get(HeldSettings.EMERGENCY_CA_FILE).isPresent();
    properties.put("locsip.wildfly.client.auth", Boolean.toString(hasCa));
    properties.put("jboss.home.dir", wildfly.toString());
    properties.put("locsip.ear.folder", parts.earFolder().toString());
    properties.put("locsip.wildfly.configuration", parts.configuration().toString());

    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:+ExitOnOutOfMemoryError");
    command.add("-Djava.awt.headless=true");
    OPENED.forEach(opened -> command.add("--add-opens=" + opened + "=ALL-UNNAMED"));
    if (Runtime.version().feature() >= 24) {
      // Else the JVM warns the operator of what WildFly and Netty do.
      command.add("--sun-misc-unsafe-memory-access=allow");
      command.add("--enable-native-access=ALL-UNNAMED");
    }
    command.addAll(JvmFlags.flags(JvmFlags.HUGE_PAGES));
    command.addAll(javaOptions);
    command.add("-cp");
    command.add(parts.bootJar() + File.pathSeparator + wildfly.resolve("jboss-modules.jar"));
    command.add("org.locsip.cli.boot.Boot");
    return new Launch(List.copyOf(command), inAscii(properties));
  }

  /** The release or checkout that bin/locsip is in. */
  public static Path home() {
    String home = System.getProperty("locsip.home");
    if (home == null) {
      throw new Failure("only bin/locsip can start the server");
    }
    return Path.of(home);
  }

  /** For a POSIX shell, which then becomes the server. */
  public String asShell() {
    String words = command.stream().map(Launch::quoted).collect(Collectors.joining(" "));
    return "export " + VARIABLE + "=" + quoted(properties) + "\nexec " + words + "\n";
  }

  /** For a child process, which inherits no setting. */
  public ProcessBuilder asChild() {
    ProcessBuilder child = new ProcessBuilder(command);
    child.environment().keySet().removeIf(name -> name.matches("(?i)locsip[._].*"));
    child.environment().put(VARIABLE, properties);
    return child;
  }

  /** Leaves out the passwords. */
  @Override
  public String toString() {
    return String.join(" ", command);
  }

  public static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  private static String inAscii(Properties properties) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      properties.store(text, null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString(ISO_8859_1);
  }
}
