package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Instant;
import java.util.Base64;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.xml.InvalidDocumentException;

/** Keys, documents and other people's programs. */
final class Fixtures {
  static final Instant NOW = Instant.parse("2030-06-01T12:00:00Z");
  static final KeyPair BOB = rsa(2048);
  static final KeyPair CAROL = rsa(2048);

  /** Something in every place that the writer has. The provider's Point is invalid on purpose. */
  static final String EVERYTHING =
      """
      <dm:device id='d'><gp:geopriv>
        <gp:location-info>
          <gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>48.2082 16.3738</gml:pos>
            <gs:radius uom='urn:ogc:def:uom:EPSG::9001'>30</gs:radius></gs:Circle>
          <ca:civicAddress><ca:country>AT</ca:country><ca:RD>Kärntner &amp; Co</ca:RD></ca:civicAddress>
          <dyn:Dynamic><dyn:speed>13.5</dyn:speed></dyn:Dynamic>
          <v:floor><plain xmlns=''>mezzanine</plain></v:floor>
        </gp:location-info>
        <gp:usage-rules>
          <gbp:retransmission-allowed>false</gbp:retransmission-allowed><v:ward>oncology</v:ward>
        </gp:usage-rules>
        <gp:method>Cell</gp:method>
        <gp:provided-by><v:hotel>Sacher<gml:Point/></v:hotel></gp:provided-by>
        <v:mast v:sector='north'>232-01-4711</v:mast>
      </gp:geopriv>
      <dm:deviceID>mac:00-0d-4b-30-72-df</dm:deviceID>
      <dm:timestamp>2030-06-01T11:59:00Z</dm:timestamp></dm:device>""";

  private Fixtures() {}

  static byte[] presence(String content) {
    return """
        <presence xmlns='urn:ietf:params:xml:ns:pidf' entity='sip:alice@example.com'
          xmlns:dm='urn:ietf:params:xml:ns:pidf:data-model' xmlns:v='urn:example:vendor'
          xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10' xmlns:gml='http://www.opengis.net/gml'
          xmlns:gbp='urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy'
          xmlns:ca='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'
          xmlns:dyn='urn:ietf:params:xml:ns:pidf:geopriv10:dynamic'
          xmlns:gs='http://www.opengis.net/pidflo/1.0'>%s</presence>"""
        .formatted(content)
        .getBytes(UTF_8);
  }

  static String geopriv(String location) {
    return "<gp:geopriv><gp:location-info>%s</gp:location-info><gp:usage-rules/></gp:geopriv>"
        .formatted(location);
  }

  static String person(String location) {
    return "<dm:person id='p'>" + geopriv(location) + "</dm:person>";
  }

  static String point(String position) {
    return "<gml:Point srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>%s</gml:pos></gml:Point>"
        .formatted(position);
  }

  /** As the notifier writes it. */
  static byte[] written(String content) throws InvalidDocumentException {
    return PidfWriter.write(
        "sip:alice@example.com", fix(presence(content)), LocationType.GEODETIC, NOW);
  }

  static Fix fix(byte[] pidf) throws InvalidDocumentException {
    return new PidfReader(CanonicalXml.XML).read(pidf, NOW).orElseThrow();
  }

  static String text(byte[] document) {
    return new String(document, UTF_8);
  }

  static String pem(String label, byte[] der) {
    String lines = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n".formatted(label, lines);
  }

  static KeyPair rsa(int bits) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
      generator.initialize(bits);
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Runs a program that must succeed. Skips the test without it, except in CI. */
  static void run(Path folder, String commandLine) throws IOException, InterruptedException {
    String[] command = commandLine.split(" ");
    Process process;
    try {
      process =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    } catch (IOException e) {
      if ("true".equals(System.getenv("CI"))) {
        throw e;
      }
      process = abort(command[0] + " is not installed");
    }
    String output = text(process.getInputStream().readAllBytes());
    assertThat(process.waitFor()).as("%s%n%s", commandLine, output).isZero();
  }
}
