package org.locsip.enablers.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.LocationType;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.SafeXml;
import org.locsip.qos.CivicElement;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;
import org.locsip.qos.Qos.QosClass;

/** What the tests of the HTTP neighbours share. */
public final class Samples {
  public static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  public static final PidfReader PIDF = new PidfReader(XML);
  public static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");
  public static final UserId ALICE = new UserId("sip:alice@example.com");
  public static final UserId NUMBER = new UserId("tel:+15550100");

  public static final Qos EVERY_PARAMETER =
      new Qos(
          QosClass.ASSURED,
          Set.of(LocationType.CIVIC),
          List.of(new MaxUncertainty(67, 150.5, 20.0), new MaxUncertainty(95, 300.0, null)),
          Duration.ofSeconds(90),
          Duration.ofSeconds(5),
          Set.of(new CivicElement(Namespaces.CIVIC, "PC"), new CivicElement("urn:x:gate", "no")));

  public static final Qos FRESH =
      new Qos(QosClass.BEST_EFFORT, Set.of(), List.of(), Duration.ZERO, null, Set.of());

  private Samples() {}

  public static PositioningQuery query(UserId target, Qos qos, boolean emergency) {
    return new PositioningQuery(target, qos, emergency, Duration.ofSeconds(4));
  }

  /** Each kind of Target with each kind of QoS, with and without an emergency. */
  public static List<PositioningQuery> queries() {
    List<PositioningQuery> queries = new ArrayList<>();
    for (String uri : List.of("sip:a&b%3C@example.com", NUMBER.uri(), "tel:7;phone-context=+1")) {
      for (Qos qos : List.of(Qos.NONE, EVERY_PARAMETER, FRESH)) {
        queries.add(query(new UserId(uri), qos, false));
        queries.add(query(new UserId(uri), qos, true));
      }
    }
    return queries;
  }

  public static final String HELD_DEVICE =
      "<device xmlns='urn:ietf:params:xml:ns:geopriv:held:id'><uri>tel:+15550100</uri></device>";

  public static String heldAnswer(String location) {
    return """
        <locationResponse xmlns='urn:ietf:params:xml:ns:geopriv:held'
            xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10' xmlns:gml='http://www.opengis.net/gml'>
          <presence xmlns='urn:ietf:params:xml:ns:pidf' entity='pres:3650n87934c@ls.example.com'>
            <tuple id='t'><status><gp:geopriv>
              <gp:location-info>%s</gp:location-info><gp:usage-rules/><gp:method>Cell</gp:method>
            </gp:geopriv></status><timestamp>2020-01-31T11:59:00Z</timestamp></tuple>
          </presence>%s
        </locationResponse>"""
        .formatted(location, HELD_DEVICE);
  }

  public static String mlpAnswer(String positionData) {
    return """
        <svc_result ver='3.4.0'><slia ver='3.4.0'><pos pos_method='CELL'>
          <msid>15550100</msid><pd><time utc_off='+0200'>20200131135900</time>%s</pd>
        </pos></slia></svc_result>"""
        .formatted(positionData);
  }

  /** A schema in the folder of samples beside the checkout. Skips the test without it. */
  public static Path schema(String name) {
    Path file = Path.of("../../shared/schemas", name).toAbsolutePath().normalize();
    assumeTrue(Files.exists(file), "../shared/schemas/" + name + " is absent");
    return file;
  }

  /**
   * Whether xmllint finds every document valid. Skips the test without it, except in CI.
   *
   * @param option {@code --schema} or {@code --dtdvalid}
   */
  public static boolean valid(String option, Path schema, List<String> documents, Path scratch)
      throws IOException, InterruptedException {
    boolean installed =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "xmllint")));
    assertThat(installed || !"true".equals(System.getenv("CI"))).as("xmllint in CI").isTrue();
    assumeTrue(installed, "xmllint is not installed");
    List<String> command =
        new ArrayList<>(List.of("xmllint", "--nonet", "--noout", option, schema.toString()));
    for (String document : documents) {
      command.add(
          Files.writeString(Files.createTempFile(scratch, "", ".xml"), document).toString());
    }
    File output = scratch.resolve("xmllint.txt").toFile();
    return new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output)
            .start()
            .waitFor()
        == 0;
  }
}
