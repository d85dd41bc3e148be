package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** bin/locsip as a user runs it, from a folder elsewhere. */
@Timeout(value = 4, unit = TimeUnit.MINUTES)
class CommandIT {
  private static final int ENDED_BY_SIGTERM = 143;

  private final int sipPort = Ports.free();
  private final int httpPort = Ports.free();
  private final Map<String, String> environment = new HashMap<>();
  private final List<Process> started = new ArrayList<>();
  private Path folder;
  private Path scratch;

  private record Command(Process process, Path outFile, Path errFile) {
    String out() throws IOException {
      return Files.readString(outFile);
    }

    String err() throws IOException {
      return Files.readString(errFile);
    }

    Command untilItSays(String words) throws IOException, InterruptedException {
      while (!out().contains(words)) {
        assertThat(process.waitFor(50, TimeUnit.MILLISECONDS)).as(out() + err()).isFalse();
      }
      return this;
    }

    /** Returns the output. */
    String endsWith(int status) throws IOException, InterruptedException {
      assertThat(process.waitFor()).as(out() + err()).isEqualTo(status);
      assertThat(err()).isEmpty();
      return out();
    }

    /** Returns the output. */
    String failsWith(String... words) throws IOException, InterruptedException {
      assertThat(process.waitFor()).as(out() + err()).isOne();
      assertThat(err()).startsWith("locsip: ").hasLineCount(1).contains(words);
      return out();
    }
  }

  @BeforeEach
  void prepare(@TempDir Path temporary) throws IOException {
    assumeTrue(
        Files.exists(WildFly.PROJECT.resolve("cli/target/locsip-cli.jar"))
            || "true".equals(System.getenv("CI")),
        "the cli module is not built");
    folder = Files.createDirectory(temporary.toRealPath().resolve("my folder"));
    scratch = Files.createDirectory(temporary.resolve("tmp"));
    environment.put("LOCSIP_NO_BUILD", "true");
    environment.put("LOCSIP_SIP_PORT", Integer.toString(sipPort));
    environment.put("LOCSIP_HTTP_PORT", Integer.toString(httpPort));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    environment.put("TMPDIR", scratch.toString());
  }

  @AfterEach
  void endWhatIsLeft() throws InterruptedException {
    for (Process process : started) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void theDemoTellsItsStoryAndLeavesNothingBehind() throws Exception {
    // Neither may reach the demo's server.
    environment.put("LOCSIP_POLICY_DEFAULT", "allow");
    environment.put("LOCSIP_XCAP_ROOT", "not a URL");
    Command demo = start("demo", "--exit").untilItSays("Starting");
    List<ProcessHandle> children = demo.process().descendants().toList();

    String story = demo.endsWith(0);
    assertThat(fixes(story, "Bob +Alice has moved")).containsExactly(22, 45, 65, 91, 113);
    assertThat(fixes(story, "Carol +Alice has entered")).containsExactly(80);
    assertThat(fixes(story, "Carol +Alice has left")).containsExactly(100);
    assertThat(fixes(story, "Dave +Alice is somewhere within 2 km"))
        .hasSizeGreaterThan(1)
        .isEqualTo(fixes(story, "Dave"));
    assertThat(story)
        .containsPattern("Mallory .* 403 Forbidden")
        .containsPattern("Erin +the server ends the subscription: rejected")
        .contains("120 fixes in")
        .containsPattern("Bob +6 ")
        .containsPattern("Mallory +0 ");
    assertNothingIsLeft(children);
  }

  @Test
  void theDemoPlaysARecordedTrack() throws Exception {
    String track = Tools.shared("geometry/cerknicko-jezero.gpx").toString();
    String story = start("demo", "--track", track, "--exit").endsWith(0);
    assertThat(story).contains("296 fixes in");
    assertThat(fixes(story, "Bob +Alice has moved")).isNotEmpty();
    assertThat(fixes(story, "Carol +Alice has entered"))
        .isNotEmpty()
        .hasSameSizeAs(fixes(story, "Carol +Alice has left"));
  }

  @Test
  void theDemoStaysUpUntilSigtermEvenOnATrackOfOnePoint() throws Exception {
    Files.writeString(folder.resolve("here.gpx"), "<gpx><wpt lat='1' lon='2'/></gpx>", UTF_16);
    Command demo = start("demo", "--track", "here.gpx").untilItSays("stays up");
    Files.delete(folder.resolve("here.gpx"));
    List<ProcessHandle> children = demo.process().descendants().toList();
    assertThat(curl("/health/ready")).isEqualTo("200");
    String ticket = demo.out().replaceAll("(?s).*/console/#\\S*ticket=(\\S+).*", "$1");
    String[] login = {"-HContent-Type: application/json", "-d{\"ticket\":\"" + ticket + "\"}"};
    assertThat(curl("/console/api/session", login)).startsWith("20");
    assertThat(curl("/console/api/session", login)).isEqualTo("401");
    String last = demo.untilItSays("/events").out().strip().replaceFirst("(?s).*\n", "");
    assertThat(Tools.run(folder.getParent(), List.of("sh", "-c", last + " --max-time 1 || true")))
        .contains("data: {", "org.locsip.located");
    String[] watch = {"watch", "alice@example.com", "--as", "bob@example.com"};
    start(watch).failsWith("401", folder.resolve("data/keys/local").toString(), "LOCSIP_DATA");
    start("rules", "show", "alice@example.com")
        .failsWith(folder.resolve("data/keys/local").toString());
    environment.put(
        "LOCSIP_DATA", demo.out().replaceAll("(?s).*watch +LOCSIP_DATA=(\\S+).*", "$1"));
    start(watch).untilItSays("going 0 km/h").process().destroy();

    demo.process().destroy();
    assertThat(demo.endsWith(ENDED_BY_SIGTERM)).contains("1 fix in", "Alice is inside the fence");
    assertNothingIsLeft(children);
  }

  @Test
  void serveIsTheServerItselfAndTakesAnAccountWhileItRuns() throws Exception {
    environment.remove("LOCSIP_HTTP_PORT");
    Files.writeString(
        folder.resolve("locsip.properties"),
        "locsip.http.port=%d\r\nlocsip.sip.port=1\r\nlocsip.data=my data\r\n".formatted(httpPort),
        UTF_16);
    Command server = start("serve").untilItSays("Ready: ");
    assertThat(server.out()).contains("127.0.0.1:" + sipPort, "http://127.0.0.1:" + httpPort);
    assertThat(server.process().descendants()).isEmpty();
    assertThat(curl("/health/ready")).isEqualTo("200");
    start("serve").failsWith("another server is using " + folder.resolve("my data"));

    Command add = start("users", "add", "alice@example.com");
    try (OutputStream input = add.process().getOutputStream()) {
      input.write("open sesame\n".getBytes(UTF_8));
    }
    assertThat(add.endsWith(0)).startsWith("Added alice@example.com");
    assertThat(putRules("alice@example.com:guess")).isEqualTo("401");
    assertThat(putRules("alice@example.com:open sesame")).isEqualTo("201");

    server.process().destroy();
    server.endsWith(ENDED_BY_SIGTERM);
    assertThat(folder.resolve("my data/log/server.log"))
        .content()
        .contains("WFLYSRV0050")
        .doesNotContain(" WARN ", " ERROR ", "\tat ");
  }

  @Test
  void aFailedDeploymentEndsTheServerWithOneLine() throws Exception {
    Files.writeString(Files.createDirectories(folder.resolve("data/keys")).resolve("secret"), "x");
    assertThat(start("serve").failsWith("did not start", "secret is damaged", "data/log"))
        .hasLineCount(1);
  }

  @Test
  void aBusyPortIsOneLine() throws Exception {
    try (DatagramSocket busy = new DatagramSocket(sipPort, InetAddress.getLoopbackAddress())) {
      String port = "UDP port " + busy.getLocalPort();
      assertThat(start("serve").failsWith(port, "LOCSIP_SIP_PORT")).isEmpty();
      assertThat(start("demo").failsWith(port, "LOCSIP_SIP_PORT")).isEmpty();
    }
    assertThat(scratch).isEmptyDirectory();
  }

  @Test
  void soIsABadFileFolderOrSetting() throws Exception {
    Files.writeString(folder.resolve("bad.gpx"), "<gpx><wpt lat='95' lon='2'/></gpx>");
    assertThat(start("demo", "--track", "bad.gpx").failsWith("bad.gpx", "latitude")).isEmpty();
    environment.put("LOCSIP_DATA", "bad.gpx");
    assertThat(start("serve").failsWith("cannot write to the data folder")).isEmpty();
    environment.put("LOCSIP_POLICY_DEFAULT", "maybe");
    assertThat(start("serve").failsWith("LOCSIP_POLICY_DEFAULT is \"maybe\"")).isEmpty();
    assertThat(start("--version").endsWith(0)).matches("locsip \\d+\\.\\d+\\S*\n");
  }

  private Command start(String... arguments) throws IOException {
    List<String> line = new ArrayList<>(List.of(WildFly.PROJECT.resolve("bin/locsip").toString()));
    line.addAll(List.of(arguments));
    Path out = Files.createTempFile(folder.getParent(), "out", ".txt");
    Path err = Files.createTempFile(folder.getParent(), "err", ".txt");
    ProcessBuilder builder = new ProcessBuilder(line).directory(folder.toFile());
    builder.environment().keySet().removeIf(name -> name.matches("LOCSIP_.*|.*JAVA.*_OPTIONS"));
    builder.environment().putAll(environment);
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    started.add(process);
    return new Command(process, out, err);
  }

  private void assertNothingIsLeft(List<ProcessHandle> children) {
    assertThat(children).isNotEmpty().noneMatch(ProcessHandle::isAlive);
    assertThat(scratch).isEmptyDirectory();
    assertThat(folder).isEmptyDirectory();
  }

  /** The numbers of the fixes on the story's lines that go on like this. */
  private static List<Integer> fixes(String story, String event) {
    return Pattern.compile("fix (\\d+) +" + event)
        .matcher(story)
        .results()
        .map(line -> Integer.valueOf(line.group(1)))
        .toList();
  }

  private String putRules(String login) throws IOException, InterruptedException {
    return curl(
        "/xcap-root/" + Http.rulesPath("sip:alice@example.com"),
        "--digest",
        "-u" + login,
        "-XPUT",
        "-HContent-Type: application/auth-policy+xml",
        "-d" + Xml.ruleset(Xml.allow("sip:bob@example.com")));
  }

  /** Returns the status. */
  private String curl(String path, String... options) throws IOException, InterruptedException {
    Tools.require("curl");
    List<String> line = new ArrayList<>(List.of("curl", "-sS", "--noproxy", "*", "-o/dev/null"));
    line.addAll(List.of(options));
    line.addAll(List.of("-w%{http_code}", "http://127.0.0.1:" + httpPort + path));
    return Tools.run(folder.getParent(), line);
  }
}
