package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Curl;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.settings.Settings;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;

/** The release archive, unpacked elsewhere and used through its commands alone. */
class ReleaseIT {
  private static final String INDEX = "META-INF/jandex.idx";
  private static final String ALICE = "sip:alice@example.com";
  private static final String BOB = "sip:bob@example.com";
  private static final String EVE = "sip:eve@example.com";
  private static final String VAN = "sip:van@example.com";

  private final int sipPort = Ports.free();
  private final int httpPort = Ports.free();
  private final int httpsPort = Ports.free();
  private final Certificates.Identity identity = new Certificates().issue("ls.example.com");
  private final List<Process> started = new ArrayList<>();

  @TempDir Path scratch;
  private Path home;

  @AfterEach
  void stopAll() {
    started.forEach(process -> process.destroyForcibly().onExit().join());
  }

  @Test
  void aRestoreBringsBackAGeofenceButNoBlockedWatcherOrRevokedTracker() throws Exception {
    unpack();
    Process server = serve("first");
    run("first", "rules", "allow", ALICE, BOB);
    run("first", "publish", ALICE, "--at=48.3,16.37");
    Path heard = scratch.resolve("heard.txt");
    start(
        "first",
        heard,
        "watch",
        ALICE,
        "--as",
        BOB,
        "--fence",
        "48.2,16.37,500m",
        "--json",
        "--server",
        "sip:127.0.0.1:" + sipPort);
    awaitText(heard, "outside");
    run("first", "rules", "allow", ALICE, EVE);
    run("first", "rules", "allow", VAN, BOB);
    String token = run("first", "trackers", "issue", VAN, "--token-only").strip();
    assertThat(report(token)).isEqualTo(200);
    run("first", "backup", "my backup.zip");
    run("first", "rules", "block", ALICE, EVE);

    server.destroy();
    assertThat(server.waitFor(60, TimeUnit.SECONDS)).as("a clean stop").isTrue();
    assertThat(Files.readString(scratch.resolve("first/log/server.log")))
        .doesNotContain(" ERROR ", " WARN ");
    run("first", "trackers", "revoke", VAN);
    run("first", "restore", "my backup.zip");
    serve("first");

    assertThat(run("first", "locate", VAN, "--as", BOB)).doesNotContain("47.1");
    assertThat(report(token)).isEqualTo(401);
    assertThat(failure("first", "locate", ALICE, "--as", EVE)).contains("403");
    assertThat(run("first", "locate", ALICE, "--as", BOB, "--json")).contains("48.3");
    run("first", "publish", ALICE, "--at=48.2,16.37");
    awaitText(heard, "enter");
    assertThat(scratch.resolve("first/log/audit.log"))
        .content()
        .containsSubsequence(
            "retention days=90",
            " admitted ",
            " token-issue ",
            " token-revoke ",
            " restore ",
            " refused ");
  }

  @Test
  void theBomAndTheNoticesNameExactlyWhatIsShipped() throws Exception {
    assumeFalse(
        "offline=true".equals(System.getProperty("it.maven")),
        "CycloneDX's plugin does not run offline");
    unpack();
    Map<String, String> shipped = new HashMap<>();
    for (String folder : List.of("client/lib", "cli/lib", "server/wildfly/modules/io/undertow")) {
      for (Path jar : jarsIn(home.resolve(folder))) {
        shipped.put(sha256(Files.readAllBytes(jar)), jar.getFileName().toString());
      }
    }
    addNestedJars(Files.readAllBytes(home.resolve("server/locsip.ear")), shipped);

    Document bom =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(home.resolve("bom.xml").toFile());
    String parts = "/bom/components/component";
    Map<String, String> unlisted = new HashMap<>(shipped);
    texts(bom, parts + "/hashes/hash[@alg='SHA-256']").forEach(unlisted::remove);
    assertThat(unlisted.values()).as("jars that are not listed").isEmpty();
    // Those two are unpacked, and not all of locsip's own modules are jars.
    String jars = parts + "[group!='org.locsip' and name!='wildfly-dist' and name!='leaflet']";
    assertThat(shipped.keySet()).containsAll(texts(bom, jars + "/hashes/hash[@alg='SHA-256']"));
    assertThat(texts(bom, parts + "/name")).contains("wildfly-dist", "leaflet", "client", "https");
    assertThat(texts(bom, "//dependency/@ref")).isSubsetOf(texts(bom, "//component/@bom-ref"));

    assertThat(home.resolve("THIRD-PARTY-NOTICES.txt"))
        .content()
        .contains(
            texts(bom, parts + "[group!='org.locsip']/name").stream()
                .map(name -> ":" + name + ":")
                .toList())
        .contains("GNU AFFERO GENERAL PUBLIC LICENSE", "Volodymyr Agafonkin", "Apache HttpClient");
    assertThat(jarsIn(home.resolve("server/wildfly")))
        .as("only the fixed Undertow")
        .filteredOn(jar -> jar.getFileName().toString().startsWith("undertow-core-"))
        .singleElement()
        .matches(jar -> jar.startsWith(home.resolve("server/wildfly/modules/io")));
  }

  private static List<Path> jarsIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.toString().endsWith(".jar")).toList();
    }
  }

  private static void addNestedJars(byte[] archive, Map<String, String> byHash) throws Exception {
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (entry.getName().endsWith(".war")) {
          addNestedJars(zip.readAllBytes(), byHash);
        } else if (entry.getName().endsWith(".jar")) {
          byHash.put(sha256(asPublished(entry.getName(), zip.readAllBytes())), entry.getName());
        }
      }
    }
  }

  /** A library of the EAR may differ from the published jar only by its annotation index. */
  private static byte[] asPublished(String name, byte[] jar) throws Exception {
    Map<String, String> files = hashesOfFiles(jar);
    if (!name.startsWith("lib/") || !files.containsKey(INDEX)) {
      return jar;
    }
    byte[] published = Files.readAllBytes(WildFly.PROJECT.resolve("ear/target/locsip/" + name));
    Map<String, String> expected = hashesOfFiles(published);
    expected.putIfAbsent(INDEX, files.get(INDEX));
    assertThat(files).isEqualTo(expected);
    return published;
  }

  private static Map<String, String> hashesOfFiles(byte[] jar) throws Exception {
    Map<String, String> hashes = new HashMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(jar))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        hashes.put(entry.getName(), sha256(zip.readAllBytes()));
      }
    }
    return hashes;
  }

  private static String sha256(byte[] bytes) throws Exception {
    return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
  }

  private static List<String> texts(Document document, String path) throws Exception {
    NodeList found =
        (NodeList)
            XPathFactory.newDefaultInstance()
                .newXPath()
                .evaluate(path, document, XPathConstants.NODESET);
    return IntStream.range(0, found.getLength())
        .mapToObj(i -> found.item(i).getTextContent())
        .toList();
  }

  private int report(String token) {
    String url = "http://127.0.0.1:%d/trackers/osmand?lat=47.1&lon=16&id=%s";
    return Http.send(HttpRequest.newBuilder(URI.create(url.formatted(httpPort, token))))
        .statusCode();
  }

  @Test
  void theSettingsFileShowsRealSettingsWithTheirDefaults() throws IOException {
    List<String> shown =
        Pattern.compile("(?m)^#(locsip\\..*)$")
            .matcher(
                Files.readString(
                    WildFly.PROJECT.resolve("ear/src/main/release/etc/locsip.properties")))
            .results()
            .map(line -> line.group(1))
            .toList();
    assertThat(shown)
        .isNotEmpty()
        .isSubsetOf(
            Settings.all().stream()
                .map(each -> each.property() + "=" + each.defaultValue())
                .toList());
  }

  private void unpack() throws Exception {

    Tools.require("tar");
    Path parent = Files.createDirectory(scratch.resolve("with a space"));
    String name = "locsip-" + System.getProperty("it.version");
    Path archive = WildFly.PROJECT.resolve("ear/target/" + name + ".tar.gz");
    assumeTrue(Files.exists(archive) || System.getProperty("quick") == null, "-Dquick packs none");
    Tools.run(scratch, List.of("tar", "-xzf", archive.toString(), "-C", parent.toString()));
    home = parent.resolve(name);
    try (Stream<Path> top = Files.list(parent)) {
      assertThat(top).containsExactly(home);
    }
    assertThat(home.resolve("etc/locsip.service")).exists();
    assertThat(home.resolve("etc/nginx.conf")).exists();
    assertThat(home.resolve("etc/prometheus-alerts.yml")).exists();
  }

  private Process serve(String data) throws Exception {
    Path output = Files.createTempFile(scratch, "server", ".txt");
    Process server = start(data, output, "serve");
    String https = "https://127.0.0.1:" + httpsPort;
    awaitText(output, "Ready");
    awaitText(output, "HTTPS on " + https);
    assertThat(new Curl(https, identity.authority(), scratch).send("/health/live").status())
        .isEqualTo(200);
    assertThat(Http.isReady(httpPort)).isTrue();
    return server;
  }

  private String run(String data, String... arguments) throws Exception {
    return output(true, data, arguments);
  }

  private String failure(String data, String... arguments) throws Exception {
    return output(false, data, arguments);
  }

  private String output(boolean succeeds, String data, String... arguments) throws Exception {
    Path output = Files.createTempFile(scratch, "output", ".txt");
    Process process = start(data, output, arguments);
    assertThat(process.waitFor(120, TimeUnit.SECONDS) && (process.exitValue() == 0) == succeeds)
        .as("%s: %s", List.of(arguments), Files.readString(output))
        .isTrue();
    return Files.readString(output);
  }

  private Process start(String data, Path output, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(home.resolve("bin/locsip").toString()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(scratch.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.startsWith("LOCSIP_"));
    environment.put("LOCSIP_CONFIG", home.resolve("etc/locsip.properties").toString());
    environment.put("LOCSIP_DATA", data);
    environment.put("LOCSIP_SIP_PORT", Integer.toString(sipPort));
    environment.put("LOCSIP_HTTP_PORT", Integer.toString(httpPort));
    environment.put("LOCSIP_HTTPS_PORT", Integer.toString(httpsPort));
    environment.put("LOCSIP_HTTPS_CERTIFICATE", identity.certificate().toString());
    environment.put("LOCSIP_HTTPS_KEY", identity.key().toString());
    environment.put("JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1");
    Process process = builder.start();
    started.add(process);
    return process;
  }

  private static void awaitText(Path file, String text) throws Exception {
    Instant deadline = Instant.now().plusSeconds(180);
    while (!Files.readString(file).contains(text) && Instant.now().isBefore(deadline)) {
      Thread.sleep(100);
    }
    assertThat(file).content().contains(text);
  }
}
