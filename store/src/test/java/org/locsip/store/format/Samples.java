package org.locsip.store.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.locsip.filters.ConditionState;
import org.locsip.filters.Crossing;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FilterReader;
import org.locsip.filters.FilterSet;
import org.locsip.filters.FilterState;
import org.locsip.filters.Forwarding;
import org.locsip.filters.Moved;
import org.locsip.filters.Side;
import org.locsip.filters.Transition;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.policy.Watcher;
import org.locsip.qos.CivicElement;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;

/** A value of each kind, with all its fields set, and no two of them alike. */
final class Samples {

  static final Instant NOON = Instant.parse("2024-05-01T12:00:00.25Z");
  static final UserId ALICE = new UserId("sip:alice@example.com");
  static final UserId BOB = new UserId("sip:bob@example.com");
  static final Watcher WATCHER = new Watcher(Set.of(BOB, new UserId("tel:+15550100")), true);
  static final Part PART =
      new Part("application/pidf+xml", "1@example.com", "<a/>".getBytes(UTF_8));

  static final Dialog DIALOG =
      new Dialog(
          new DialogId("call", "ours", "theirs"),
          "<sip:a>;tag=ours",
          "<sip:b>;tag=theirs",
          "sip:b@192.0.2.1",
          List.of("<sip:p1;lr>", "<sip:p2;lr>"),
          "presence;id=7",
          "emergency",
          "icid-value=1",
          12,
          1_001);

  private static final XmlNode.Element ELEMENT =
      new XmlNode.Element(
          "urn:a",
          "b",
          List.of(new XmlNode.Attribute("urn:c", "d", "e")),
          List.of(new XmlNode.Text("f"), new XmlNode.Element("", "g", List.of(), List.of())));

  static final Fix FIX =
      new Fix(
          NOON,
          new Shape.Ellipsoid(new Position(48.1, 11.5, 520), 30, 20, 10, 45),
          new Confidence(67, Confidence.Distribution.NORMAL),
          new CivicAddress(
              "de",
              Map.of("country", "DE", "A3", "München"),
              List.of(new CivicAddress.Extension("urn:h", "i", "j"))),
          new Motion(3.5, List.of(90.0), List.of(1.0, 2.0)),
          new UsageRules(
              false,
              new UsageRules.Retention.Until(NOON.plusSeconds(60)),
              "https://example.com/r",
              new UsageRules.Note("note", "en")),
          new Provenance(
              "mac:0a",
              "GPS",
              true,
              List.of(ELEMENT),
              List.of(new Provenance.Extension(Provenance.Place.GEOPRIV, ELEMENT))));

  static final FilterState FILTER_STATE =
      new FilterState(
          List.of(
              new Crossing.SideState(Side.OUTSIDE, true, NOON, false),
              new Crossing.SideState(Side.INSIDE, false, null, true),
              ConditionState.Empty.INSTANCE,
              new ConditionState.EdgeTrigger(true, false),
              new Transition.LastValue(false, true),
              new Moved.BaseAltitude(12.5)));

  private static final String CIRCLE =
      "<gs:Circle id='home'><gml:pos>48 11</gml:pos><gs:radius>100</gs:radius></gs:Circle>";

  static final String RFC_FILTERS =
      """
      <filter-set xmlns='urn:ietf:params:xml:ns:simple-filter' xmlns:x='urn:locsip:extensions:1'
          xmlns:lf='urn:ietf:params:xml:ns:location-filter'>
        <filter id='all'>
          <what><lf:locationType exact='true'>civic geodetic</lf:locationType></what>
          <trigger><lf:enterOrExit x:dwell='30'>%s</lf:enterOrExit><lf:moved>300</lf:moved></trigger>
          <trigger><changed by='1E+1'>//dyn:speed</changed></trigger>
        </filter>
        <filter id='one' uri='sip:+15550101@example.com;user=phone'>
          <trigger><changed from='FR' to='DE' by='0.5'>//ca:country</changed></trigger>
        </filter>
        <filter id='two' uri='sip:alice@example.com'><trigger><added>//ca:A3</added></trigger></filter>
        <filter id='off' domain='far.example' enabled='false'>
          <trigger><removed>//ca:FLR</removed></trigger>
        </filter>
      </filter-set>"""
          .formatted(CIRCLE);

  static final String LOCSIP_FILTER =
      """
      <location-filter>
        <enter><gml:Polygon><gml:exterior><gml:LinearRing>
          <gml:posList>0 0 0 0.01 0.01 0.01 0 0</gml:posList>
        </gml:LinearRing></gml:exterior></gml:Polygon></enter>
        <exit>%s</exit>
        <inRange><entry uri='sip:bob@example.com'/><distance>50</distance></inRange>
        <movedHoriz>10</movedHoriz><movedVert>3</movedVert><speedExceeds>30</speedExceeds>
        <valueChanges>//*[2][@xml:lang='de']/ca:A1</valueChanges>
      </location-filter>"""
          .formatted(CIRCLE);

  private static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);

  static final Qos QOS =
      new Qos(
          Qos.QosClass.ASSURED,
          Set.of(LocationType.CIVIC),
          List.of(new MaxUncertainty(67, 50.0, null), new MaxUncertainty(95, 150.0, 9.0)),
          Duration.ZERO,
          Duration.ofMillis(2_500),
          Set.of(new CivicElement("urn:k", "l")));

  static final SubscriptionParameters TERMS =
      new SubscriptionParameters(
          NOON,
          NOON.plusSeconds(3_600),
          filters(RFC_FILTERS),
          QOS,
          new Rates(Map.of(Rates.Parameter.MIN_INTERVAL, 0.0, Rates.Parameter.MIN_RATE, 20.0)),
          "*",
          true,
          new SharedKey("btid", new byte[] {1, 2}, NOON.plusSeconds(7)));

  private Samples() {}

  static FilterSet filters(String document) {
    try {
      FilterReader reader = new FilterReader(XML, Users.ALL_LOCAL, 5_000, 256);
      return FilterSet.EMPTY.updatedBy(
          reader
              .read(document.getBytes(UTF_8))
              .forWatcher(Set.of(new UserId("sip:bob@example.com")), id -> FenceCollection.EMPTY),
          Map.of());
    } catch (InvalidDocumentException e) {
      throw new AssertionError(e);
    }
  }

  static Forwarding forwarding(String document) {
    try {
      return Forwarding.NONE.updatedBy(document.getBytes(UTF_8), Map.of(), XML);
    } catch (InvalidDocumentException e) {
      throw new AssertionError(e);
    }
  }
}
