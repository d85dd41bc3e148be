package org.locsip.client.command;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.concurrent.Callable;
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
      "  LOCSIP_CONFIG=/etc/locsip.properties JAVA_OPTS=-Xmx4g locsip serve"
    })
final class ServeCommand implements Callable<Integer> {
  private final Surroundings surroundings;

  ServeCommand(Surroundings surroundings) {
    this.surroundings = surroundings;
  }

  @Override
  public Integer call() throws IOException {
    SettingSources sources = new SettingSources(surroundings);
    Map<String, String> settings = sources.values(Settings.all());
    Path data = surroundings.folder().resolve(sources.get(Settings.DATA));
    settings.put(Settings.DATA.property(), data.toString());
    Launch launch = Launch.of(Launch.home(), settings, surroundings.javaOptions());

    String pipe = System.getProperty("locsip.launch.file");
    if (pipe == null) {
      throw new Failure("serve must be the first argument of bin/locsip");
    }
    Charset paths = Charset.forName(System.getProperty("native.encoding"));
    Files.writeString(Path.of(pipe), launch.asShell(), paths, StandardOpenOption.WRITE);
    return 0;
  }
}
