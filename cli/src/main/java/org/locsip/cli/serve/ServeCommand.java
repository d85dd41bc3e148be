package org.locsip.cli.serve;

import static org.locsip.settings.HttpSettings.HTTPS_CERTIFICATE;
import static org.locsip.settings.HttpSettings.HTTPS_KEY;
import static org.locsip.settings.HttpSettings.HTTPS_PORT;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import org.locsip.cli.common.DataLock;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.pem.CertifiedKey;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import picocli.CommandLine.Command;

/** Checks the settings, and hands bin/locsip the line with which it becomes the server. */
@Command(
    name = "serve",
    description = "Run the server in the foreground, until Ctrl-C or SIGTERM.",
    footer = {
      "",
      "Examples:",
      "  locsip serve",
      "  LOCSIP_DATA=/var/lib/locsip LOCSIP_BIND=0.0.0.0 locsip serve",
      "  LOCSIP_HTTPS_PORT=8443 LOCSIP_HTTPS_CERTIFICATE=fullchain.pem \\",
      "    LOCSIP_HTTPS_KEY=privkey.pem locsip serve",
      "  LOCSIP_CONFIG=/etc/locsip.properties JAVA_OPTS=-Xmx4g locsip serve"
    })
public final class ServeCommand extends Subcommand implements Callable<Integer> {

  @Override
  public Integer call() throws IOException {
    SettingSources sources = new SettingSources(context());
    Map<String, String> settings = sources.values(Settings.all());
    checkHttps(sources);
    Path data = sources.dataFolderFor("serve");
    settings.put(Settings.DATA.property(), data.toString());
    removeLeftovers(data);
    Launch launch = Launch.of(Launch.home(), settings, context().javaOptions());

    String pipe = System.getProperty("locsip.launch.file");
    if (pipe == null) {
      throw new Failure("serve must be the first argument of bin/locsip");
    }
    Charset paths = Charset.forName(System.getProperty("native.encoding"));
    Files.writeString(Path.of(pipe), launch.asShell(), paths, StandardOpenOption.WRITE);
    return 0;
  }

  /**
   * Deletes WildFly's rewritten configuration, and the EAR that a killed server left unpacked. It
   * is done here because the server's JVM has only the JDK before WildFly starts.
   */
  private static void removeLeftovers(Path data) {
    if (!Files.isDirectory(data.resolve("wildfly"))) {
      return;
    }
    try (DataLock lock = new DataLock(data)) {
      for (Path folder :
          List.of(data.resolve("wildfly/tmp"), data.resolve("wildfly/configuration"))) {
        if (!lock.isHeldByServer() && Files.exists(folder)) {
          PathUtils.deleteDirectory(folder);
        }
      }
    } catch (IOException e) {
      throw Failure.of("cannot write to the data folder, LOCSIP_DATA", e);
    }
  }

  /** WildFly would take seconds to find the same faults. */
  private void checkHttps(SettingSources sources) {
    List<Setting<? extends Optional<?>>> all = List.of(HTTPS_PORT, HTTPS_CERTIFICATE, HTTPS_KEY);
    List<String> missing =
        all.stream().filter(each -> sources.get(each).isEmpty()).map(Setting::variable).toList();
    if (missing.size() == all.size()) {
      return;
    }
    if (!missing.isEmpty()) {
      throw new Failure("HTTPS also needs " + String.join(" and ", missing));
    }
    try {
      CertifiedKey.read(
          context().folder().resolve(sources.get(HTTPS_CERTIFICATE).orElseThrow()),
          context().folder().resolve(sources.get(HTTPS_KEY).orElseThrow()),
          Instant.now());
    } catch (IOException e) {
      throw new Failure("cannot serve HTTPS: " + e.getMessage(), e);
    }
  }
}
