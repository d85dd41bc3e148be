package org.locsip.store.format;

import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.FLAG;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.REAL;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.ShapeFormats.SHAPE;

import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Confidence.Distribution;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.Provenance.Place;
import org.locsip.location.UsageRules;
import org.locsip.location.UsageRules.Retention;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.XmlNode;

/** A fix with all that is in it, and a user. */
final class LocationFormats {

  static final Format<UserId> USER = COMMON_TEXT.as(UserId::new, UserId::uri);

  static final Format<LocationType> LOCATION_TYPE =
      oneOf(LocationType.GEODETIC, LocationType.CIVIC);

  private static final Format<Distribution> DISTRIBUTION =
      oneOf(Distribution.UNKNOWN, Distribution.NORMAL, Distribution.RECTANGULAR);

  private static final Format<Confidence> CONFIDENCE =
      message(
          (it, out) -> out.put(1, it.percent()).put(2, DISTRIBUTION, it.distribution()),
          in -> new Confidence(in.real(1), in.get(2, DISTRIBUTION)));

  private static final Format<CivicAddress.Extension> CIVIC_EXTENSION =
      message(
          (it, out) -> out.put(1, it.namespace()).put(2, it.name()).put(3, it.value()),
          in ->
              new CivicAddress.Extension(
                  in.get(1, COMMON_TEXT), in.get(2, COMMON_TEXT), in.text(3)));

  private static final Format<CivicAddress> CIVIC =
      message(
          (it, out) ->
              out.put(1, it.language())
                  .putMap(2, TEXT, TEXT, it.elements())
                  .putAll(3, CIVIC_EXTENSION, it.extensions()),
          in ->
              new CivicAddress(
                  in.find(1, COMMON_TEXT),
                  in.map(2, COMMON_TEXT, TEXT),
                  in.all(3, CIVIC_EXTENSION)));

  private static final Format<Motion> MOTION =
      message(
          (it, out) ->
              out.put(1, REAL, it.speedMetresPerSecond())
                  .putAll(2, REAL, it.heading())
                  .putAll(3, REAL, it.orientation()),
          in -> new Motion(in.find(1, REAL), in.all(2, REAL), in.all(3, REAL)));

  private static final Format<Retention> RETENTION =
      anyOf(
          Retention.class,
          new Type<>(
              1, Retention.Until.class, INSTANT.as(Retention.Until::new, Retention.Until::expiry)),
          new Type<>(
              2, Retention.For.class, DURATION.as(Retention.For::new, Retention.For::duration)));

  static final Format<UsageRules.Note> NOTE =
      message(
          (it, out) -> out.put(1, it.text()).put(2, it.language()),
          in -> new UsageRules.Note(in.get(1, COMMON_TEXT), in.find(2, COMMON_TEXT)));

  private static final Format<UsageRules> USAGE_RULES =
      message(
          (it, out) ->
              out.put(1, FLAG, it.retransmissionAllowed())
                  .put(2, RETENTION, it.retention())
                  .put(3, it.externalRuleset())
                  .put(4, NOTE, it.noteWell()),
          in ->
              new UsageRules(
                  in.find(1, FLAG),
                  in.find(2, RETENTION),
                  in.find(3, COMMON_TEXT),
                  in.find(4, NOTE)));

  private static final Format<XmlNode.Attribute> ATTRIBUTE =
      message(
          (it, out) -> out.put(1, it.namespace()).put(2, it.name()).put(3, it.value()),
          in -> new XmlNode.Attribute(in.get(1, COMMON_TEXT), in.get(2, COMMON_TEXT), in.text(3)));

  private static final Format<XmlNode.Element> ELEMENT =
      message(
          (it, out) ->
              out.put(1, it.namespace())
                  .put(2, it.name())
                  .putAll(3, ATTRIBUTE, it.attributes())
                  .putAll(4, LocationFormats.NODE, it.content()),
          in ->
              new XmlNode.Element(
                  in.get(1, COMMON_TEXT),
                  in.get(2, COMMON_TEXT),
                  in.all(3, ATTRIBUTE),
                  in.all(4, LocationFormats.NODE)));

  private static final Format<XmlNode> NODE =
      anyOf(
          XmlNode.class,
          new Type<>(1, XmlNode.Text.class, TEXT.as(XmlNode.Text::new, XmlNode.Text::value)),
          new Type<>(2, XmlNode.Element.class, ELEMENT));

  private static final Format<Place> PLACE =
      oneOf(Place.LOCATION_INFO, Place.DYNAMIC, Place.USAGE_RULES, Place.GEOPRIV);

  private static final Format<Provenance.Extension> EXTENSION =
      message(
          (it, out) -> out.put(1, PLACE, it.place()).put(2, ELEMENT, it.element()),
          in -> new Provenance.Extension(in.get(1, PLACE), in.get(2, ELEMENT)));

  private static final Format<Provenance> PROVENANCE =
      message(
          (it, out) ->
              out.put(1, it.deviceId())
                  .put(2, it.method())
                  .put(3, it.confidenceUnknown())
                  .putAll(4, ELEMENT, it.providedBy())
                  .putAll(5, EXTENSION, it.extensions()),
          in ->
              new Provenance(
                  in.find(1, COMMON_TEXT),
                  in.find(2, COMMON_TEXT),
                  in.flag(3),
                  in.all(4, ELEMENT),
                  in.all(5, EXTENSION)));

  static final Format<Fix> FIX =
      message(
          (it, out) ->
              out.put(1, INSTANT, it.timestamp())
                  .put(2, SHAPE, it.shape())
                  .put(3, CONFIDENCE, it.confidence())
                  .put(4, CIVIC, it.civic())
                  .put(5, MOTION, it.motion())
                  .put(6, USAGE_RULES, it.usageRules(), UsageRules.NONE)
                  .put(7, PROVENANCE, it.provenance(), Provenance.NONE),
          in ->
              new Fix(
                  in.get(1, INSTANT),
                  in.find(2, SHAPE),
                  in.find(3, CONFIDENCE),
                  in.find(4, CIVIC),
                  in.find(5, MOTION),
                  in.get(6, USAGE_RULES, UsageRules.NONE),
                  in.get(7, PROVENANCE, Provenance.NONE)));

  private LocationFormats() {}
}
