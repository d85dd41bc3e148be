package org.locsip.it.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A second server, started as an operator starts one. */
public final class OtherServer implements AutoCloseable {
  public final int sipPort = Ports.free();

  public final int httpPort = Ports.free();
  private final ProcessBuilder builder;
  private final Path output;
  private Process process;

  /** Returns once it is ready. The settings are properties, as for {@link WildFly#ear}. */
  public OtherServer(List<String> settings) throws IOException, InterruptedException {
    Path data = Files.createTempDirectory(WildFly.PROJECT.resolve("it-tests/target"), "other");
    output = data.resolve("output.txt");
    builder =
        new ProcessBuilder(WildFly.PROJECT.resolve("bin/locsip").toString(), "serve")
            .directory(data.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("LOCSIP_"));
    builder.environment().put("LOCSIP_NO_BUILD", "1");
    builder.environment().put("JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1");
    builder.environment().put("LOCSIP_SIP_PORT", Integer.toString(sipPort));
    builder.environment().put("LOCSIP_HTTP_PORT", Integer.toString(httpPort));
    for (String setting :
        Stream.concat(WildFly.TRUST_LOOPBACK.stream(), settings.stream()).toList()) {
      String[] pair = setting.split("=", 2);
      builder.environment().put(pair[0].toUpperCase(Locale.ROOT).replace('.', '_'), pair[1]);
    }
    start();
  }

  /** Kills it, and starts it again on the same data and ports. */
  public void restart() throws IOException, InterruptedException {
    close();
    start();
  }

  private void start() throws IOException, InterruptedException {
    process = builder.start();
    if (!Tools.getsReady(process, 180, () -> Http.isReady(httpPort))) {
      close();
      throw new IllegalStateException("it did not start: " + Files.readString(output));
    }
  }

  /** Ends it without a goodbye. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
