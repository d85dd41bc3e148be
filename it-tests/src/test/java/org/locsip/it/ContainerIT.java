package org.locsip.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipFile;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The known faults of Restcomm and JAIN-SIP, and the ways that bytes arrive. */
class ContainerIT extends OnTheWire {

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeEach
  void rules() {
    allowBob();
  }

  @Test
  void theEarHoldsNoUsageReporterButOurSilentOne() throws IOException {
    List<String> holders = new ArrayList<>();
    try (Stream<Path> jars = Files.list(WildFly.PROJECT.resolve("ear/target/locsip/lib"))) {
      for (Path jar : jars.toList()) {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
          if (zip.stream().anyMatch(entry -> entry.getName().startsWith("org/restcomm/commons/"))) {
            holders.add(jar.getFileName().toString());
          }
        }
      }
    }
    assertThat(holders).containsExactly("sip-container.jar");
  }

  @ParameterizedTest
  @ValueSource(strings = {"SUBSCRIBE", "NOTIFY", "BYE", "UPDATE", "INFO", "MESSAGE", "PUBLISH"})
  void aRequestInAnUnknownDialogGets481AndIsNotRelayed(String method) throws Exception {
    try (Peer foreign = Peer.udp()) {
      for (String tag : List.of("unknown", "1_2_3_4")) {
        Request request =
            new Request(method, "sip:victim@" + foreign.hostPort(), BOB)
                .with("To", "<" + alice + ">;tag=" + tag)
                .with("Event", "presence")
                .with("Subscription-State", "active")
                .with("Route", "<sip:127.0.0.1:" + WildFly.SIP_PORT + ";lr;proxy=true;app_id=1>");
        assertRefused(peer.send(request), 481, "no such");
      }
      foreign.fetch(subscribe());
      assertThat(foreign.requestCount()).isEqualTo(1);
    }
  }

  @Test
  void aMultipartKeepsItsBlankLinesAndCharset() {
    String filter =
        Xml.triggers("\r\n\r\n<changed to='Zürich'>//ca:A3</changed>\r\n\r\n<?x --a b?>");
    String body =
        "preamble\r\n--a b\r\nContent-Type: application/x-unknown\r\n"
            + "Content-Disposition: render;handling=optional\r\n\r\n\r\n\r\n"
            + "\r\n--a b\r\ncontent-type: application/simple-filter+xml;\r\n charset=ISO-8859-1\r\n\r\n"
            + filter
            + "\r\n--a b--";
    phone.at(Xml.civic("<A3>Bern</A3>"));
    Request request =
        subscribe().body("multipart/mixed; boundary=\"a b\"", body.getBytes(ISO_8859_1));
    Watch watch = peer.subscribe(request).started();
    phone.at(Xml.civic("<A3>Basel</A3>"));
    phone.at(Xml.civic("<A3>Zürich</A3>"));
    assertThat(watch.drain()).singleElement().asString().contains("Zürich");
  }

  @Test
  void everyNewConnectionsFirstRequestIsServed() {
    IntStream.range(0, 60)
        .parallel()
        .forEach(
            attempt -> {
              try (Peer fresh = Peer.tcp()) {
                assertThat(fresh.fetch(subscribe()).transport()).isEqualTo("TCP");
              } catch (IOException e) {
                throw new AssertionError(e);
              }
            });
  }

  @Test
  void aRetransmissionMakesNoSecondSubscriptionOrPublication() {
    for (Request request : List.of(Request.publish(alice, Xml.pidf(point(1, 2))), subscribe())) {
      byte[] bytes = peer.encode(request);
      peer.write(bytes);
      Message first = peer.response(request);
      peer.write(bytes);
      assertThat(peer.response(request).head()).isEqualTo(first.head());
    }
    peer.fetch(subscribe());
    assertThat(peer.requestCount()).isEqualTo(2);
  }

  @Test
  void aStreamMayBeCutAnywhereAndUseCompactHeaders() throws Exception {
    try (Peer stream = Peer.tcp()) {
      Request publish = Request.publish(alice, Xml.pidf(point(1, 2)));
      String compact =
          new String(stream.encode(publish), UTF_8)
              .replace("Content-Length:", "l :")
              .replace("Content-Type:", "c:\r\n\t")
              .replace("Event:", "o:");
      Request fetch = subscribe().with("Expires", "0");
      for (byte each : (compact + new String(stream.encode(fetch), UTF_8)).getBytes(UTF_8)) {
        stream.write(new byte[] {each});
      }
      assertThat(stream.response(publish).status()).isEqualTo(200);
      assertThat(stream.request(fetch.header("Call-ID")).latitude()).isEqualTo(1);
    }
  }

  @Test
  void aPingGetsItsPong() throws IOException {
    try (Socket socket = new Socket("127.0.0.1", WildFly.SIP_PORT)) {
      socket.setSoTimeout(30_000);
      socket.getOutputStream().write("\r\n\r\n".getBytes(UTF_8));
      assertThat(socket.getInputStream().readNBytes(2)).asString().isEqualTo("\r\n");
    }
  }

  @Test
  void aBodyAboveTheLimitIsRefusedAndTheConnectionGoesOn() throws Exception {
    try (Peer stream = Peer.tcp()) {
      String padded = Xml.pidf(point(1, 2)) + " ".repeat(256 * 1024);
      assertRefused(stream.send(Request.publish(alice, padded)), 413, "262144");
      assertRefused(stream.send(compressed("gzip", padded)), 413, "262144");
      assertRefused(stream.send(subscribe().with("From", "\"unclosed")), 400, "From");
      stream.ok(Request.publish(alice, padded.substring(0, 256 * 1024)));
      assertRefused(stream.send(subscribe().with("Content-Length", "9".repeat(30))), 413, "limit");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate"})
  void aBodyMayBeCompressed(String coding) throws IOException {
    peer.ok(compressed(coding, Xml.pidf(point(1, 2))));
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(1);
  }

  @Test
  void noiseAndOddHeadersHarmNothing() {
    peer.write(new byte[] {0, -1, 13, 10, 13, 10});
    peer.write("SIP/2.0 200 OK\r\n\r\n".getBytes(UTF_8));
    peer.fetch(subscribe().with("P-Access-Network-Info", ";;=").with("Date", "whenever"));
    Message refusal =
        peer.send(
            subscribe()
                .asking(
                    Xml.triggers(Xml.enterOrExit("<gs:Circle srsName='a\"&#13;&#10;Evil: 1'/>"))));
    assertThat(refusal.status()).isEqualTo(488);
    assertThat(refusal.header("Evil")).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"u1", "t1"})
  void sippRunsTheWholeScenario(String transport, @TempDir Path scratch) throws Exception {
    Tools.require("sipp");
    Path scenario = Path.of("src/test/sipp/geofence.xml").toAbsolutePath();
    String options =
        "-m 1 -nostdin -timeout 40s -timeout_error -i 127.0.0.1 -ci 127.0.0.1 -mi 127.0.0.1"
            + " -p %d -cp %d -mp %d -t %s -s %s 127.0.0.1:%d";
    String user = alice.replaceAll("sip:|@.*", "");
    List<String> command = new ArrayList<>(List.of("sipp", "-sf", scenario.toString()));
    command.addAll(
        List.of(
            options
                .formatted(
                    Ports.free(), Ports.free(), Ports.free(), transport, user, WildFly.SIP_PORT)
                .split(" ")));
    assertThat(Tools.run(scratch, command))
        .containsPattern("Successful call +\\| +\\d+ +\\| +1\\b");
  }

  private Request compressed(String coding, String pidf) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        coding.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
      out.write(pidf.getBytes(UTF_8));
    }
    return Request.publish(alice)
        .body("application/pidf+xml", bytes.toByteArray())
        .with("Content-Encoding", coding);
  }
}
