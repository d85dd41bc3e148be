package org.locsip.benchmarks.load;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** {@code bin/locsip serve}, with its own ports and data folder. */
final class LocsipServer implements ServerUnderTest {
  private static final String RULES =
      "<ruleset xmlns='urn:ietf:params:xml:ns:common-policy'"
          + " xmlns:pr='urn:ietf:params:xml:ns:pres-rules'"
          + " xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'><rule id='watchers'>"
          + "<conditions><identity>%s</identity></conditions>"
          + "<actions><pr:sub-handling>allow</pr:sub-handling></actions>"
          + "<transformations><gp:provide-location/></transformations></rule></ruleset>";

  private static final Pattern COMPILING = Pattern.compile("java.ci.totalTime=(\\d+)");

  private final int sipPort = ChildProcess.freePort();
  private final int httpPort = ChildProcess.freePort();
  private final ProcessBuilder command;
  private final Path log;
  private ChildProcess server;

  /** The {@code javaOptions} come before any in the environment's JAVA_OPTS. */
  LocsipServer(Path folder, String javaOptions) throws IOException, InterruptedException {
    this(folder, javaOptions, Map.of());
    awaitReady();
  }

  /** Does not wait, as a cluster's node is not ready without the others. */
  LocsipServer(Path folder, String javaOptions, Map<String, String> settings)
      throws IOException, InterruptedException {
    Path home = Path.of(System.getProperty("locsip.home", "."));
    command = new ProcessBuilder(home.resolve("bin/locsip").toString(), "serve");
    Map<String, String> environment = command.environment();
    environment.keySet().removeIf(name -> name.startsWith("LOCSIP_"));
    environment.put("LOCSIP_NO_BUILD", "1");
    environment.put("LOCSIP_DATA", folder.resolve("locsip").toString());
    environment.put("LOCSIP_SIP_PORT", Integer.toString(sipPort));
    environment.put("LOCSIP_HTTP_PORT", Integer.toString(httpPort));
    environment.put("LOCSIP_TRUSTED_PEERS", "127.0.0.1");
    environment.put("LOCSIP_HTTP_TRUSTED_PEERS", "127.0.0.1");
    environment.putAll(settings);
    environment.merge("JAVA_OPTS", javaOptions, (users, ours) -> ours + " " + users);
    log = folder.resolve("locsip.log");
    server = new ChildProcess(command, log, () -> true);
  }

  @Override
  public int sipPort() {
    return sipPort;
  }

  long pid() {
    return server.pid();
  }

  @Override
  public Duration cpu() {
    return server.cpu();
  }

  @Override
  public Duration compiling() throws IOException, InterruptedException {
    Matcher nanos = COMPILING.matcher(jcmd("PerfCounter.print"));
    return Duration.ofNanos(nanos.find() ? Long.parseLong(nanos.group(1)) : 0);
  }

  /** Stores a rule document for each Target, over XCAP. */
  @Override
  public void admit(Population population) throws IOException {
    try {
      population.targets.parallelStream().forEach(this::putRules);
    } catch (UncheckedIOException e) {
      throw new IOException("cannot store the rules", e);
    }
  }

  /** Runs a {@code locsip} command with this server's settings, and returns what it printed. */
  String command(String... words) throws IOException, InterruptedException {
    ProcessBuilder other = new ProcessBuilder(command.command().get(0));
    other.command().addAll(List.of(words));
    other.environment().putAll(command.environment());
    return ChildProcess.run(other).strip();
  }

  /** An application whose token that command prints. */
  ApiClient api(String... words) throws IOException, InterruptedException {
    return new ApiClient(httpPort, command(words));
  }

  /** Kills it, and returns how long it took from the new start until it was ready. */
  Duration restart() throws IOException, InterruptedException {
    kill();
    long start = System.nanoTime();
    startAgain();
    awaitReady();
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /** Lets the last process end, and does not wait for the new one. */
  void startAgain() throws IOException, InterruptedException {
    server.close();
    server = new ChildProcess(command, log, () -> true);
  }

  void awaitReady() throws IOException, InterruptedException {
    server.await(this::isReady);
  }

  void kill() {
    server.kill();
  }

  void signal(String name) throws IOException, InterruptedException {
    ChildProcess.run(List.of("sh", "-c", "kill -s " + name + " " + pid()));
  }

  /** Of one without labels. Zero while the server does not answer. */
  double metric(String name) {
    try (InputStream in = open("/metrics").getInputStream()) {
      String all = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      Matcher line = Pattern.compile("(?m)^" + name + " (\\S+)").matcher(all);
      return line.find() ? Double.parseDouble(line.group(1)) : 0;
    } catch (IOException down) {
      return 0;
    }
  }

  /** What is reachable. This takes a full collection. */
  long liveHeapBytes() throws IOException, InterruptedException {
    String[] total = jcmd("GC.class_histogram").strip().split("\\s+", -1);
    return Long.parseLong(total[total.length - 1]);
  }

  String jcmd(String... words) throws IOException, InterruptedException {
    List<String> line = new ArrayList<>();
    line.add(Path.of(System.getProperty("java.home"), "bin", "jcmd").toString());
    line.add("-J-XX:TieredStopAtLevel=1");
    line.add(Long.toString(server.pid()));
    line.addAll(List.of(words));
    return ChildProcess.run(line);
  }

  @Override
  public void close() {
    server.close();
  }

  private void putRules(SimulatedTarget target) {
    String identities =
        IntStream.range(0, 10)
            .mapToObj(watcher -> "<one id='" + target.watcher(watcher) + "'/>")
            .collect(Collectors.joining());
    try {
      HttpURLConnection put =
          open("/xcap-root/org.openmobilealliance.loc-rules/users/" + target.uri() + "/loc-rules");
      put.setRequestMethod("PUT");
      put.setRequestProperty("Content-Type", "application/auth-policy+xml");
      put.setRequestProperty("X-XCAP-Asserted-Identity", target.uri());
      put.setDoOutput(true);
      try (OutputStream out = put.getOutputStream()) {
        out.write(RULES.formatted(identities).getBytes(StandardCharsets.UTF_8));
      }
      finish(put);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean isReady() {
    try {
      finish(open("/health/ready"));
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  private HttpURLConnection open(String path) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + httpPort + path);
    HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    connection.setReadTimeout(60_000);
    return connection;
  }

  /** Fails unless the status is a success. */
  private static void finish(HttpURLConnection connection) throws IOException {
    try (InputStream in = connection.getInputStream()) {
      in.transferTo(OutputStream.nullOutputStream());
    }
  }
}
