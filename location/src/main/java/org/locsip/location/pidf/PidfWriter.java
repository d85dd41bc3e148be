package org.locsip.location.pidf;

import static org.locsip.location.pidf.Namespaces.BASIC_POLICY;
import static org.locsip.location.pidf.Namespaces.CIVIC;
import static org.locsip.location.pidf.Namespaces.CONFIDENCE;
import static org.locsip.location.pidf.Namespaces.DATA_MODEL;
import static org.locsip.location.pidf.Namespaces.DYNAMIC;
import static org.locsip.location.pidf.Namespaces.GEOPRIV;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.Provenance.Place;
import org.locsip.location.UsageRules;
import org.locsip.location.UsageRules.Retention;
import org.locsip.location.shape.Shape;

/**
 * Writes a fix as PIDF-LO (LOCSIP 9.2) that is valid against the schemas. Equal arguments give
 * equal bytes, so an entity tag may hash them.
 */
public final class PidfWriter {

  /** Validators need take only 18 digits of a decimal, and a smaller figure could have more. */
  private static final double LEAST_CONFIDENCE = 0.1;

  private final PresenceOutput out;
  private final Fix fix;

  private PidfWriter(PresenceOutput out, Fix fix) {
    this.out = out;
    this.fix = fix;
  }

  /**
   * Returns the document in UTF-8.
   *
   * @param fix null for a location that is unknown or withheld
   * @param first the type that goes first where the fix has both
   * @param now what a retention given as a duration counts from
   */
  public static byte[] write(String entity, @Nullable Fix fix, LocationType first, Instant now) {
    PresenceOutput out = new PresenceOutput();
    if (fix != null) {
      new PidfWriter(out, fix).component(first, now);
    }
    return out.toPresence(Lexical.uri(entity));
  }

  /** An entity that names nobody (RFC 5985 6.6), made of a random number. */
  public static String pseudonym(long random) {
    return "pres:" + Long.toHexString(random) + "@anonymous.invalid";
  }

  private void component(LocationType first, Instant now) {
    Provenance provenance = fix.provenance();
    String deviceId = provenance.deviceId();
    String component = deviceId == null ? "person" : "device";
    out.start(DATA_MODEL, component).attribute("id", "loc").start(GEOPRIV, "geopriv");
    locationInfo(first);
    usageRules(fix.usageRules(), now);
    out.leaf(GEOPRIV, "method", provenance.method());
    if (!provenance.providedBy().isEmpty()) {
      out.start(GEOPRIV, "provided-by");
      provenance.providedBy().forEach(out::copy);
      out.end();
    }
    extensions(Place.GEOPRIV);
    out.end();
    out.leaf(DATA_MODEL, "deviceID", deviceId == null ? null : Lexical.uri(deviceId));
    out.leaf(DATA_MODEL, "timestamp", Dates.write(fix.timestamp()));
    out.end();
  }

  private void locationInfo(LocationType first) {
    Shape shape = fix.shape();
    boolean civicFirst = first == LocationType.CIVIC || shape == null;
    out.start(GEOPRIV, "location-info");
    civic(civicFirst ? fix.civic() : null);
    if (shape != null) {
      new GmlWriter(out).write(shape);
    }
    // A point has no confidence (RFC 7459 4.1).
    if (!(shape instanceof Shape.Point)) {
      confidence(fix.confidence());
    }
    civic(civicFirst ? null : fix.civic());
    motion(fix.motion());
    extensions(Place.LOCATION_INFO);
    out.end();
  }

  private void confidence(@Nullable Confidence confidence) {
    if (confidence != null) {
      out.start(CONFIDENCE, "confidence");
      if (confidence.distribution() != Confidence.Distribution.UNKNOWN) {
        out.attribute("pdf", confidence.distribution().name().toLowerCase(Locale.ROOT));
      }
      out.number(Math.max(confidence.percent(), LEAST_CONFIDENCE)).end();
    } else if (fix.provenance().confidenceUnknown()) {
      out.leaf(CONFIDENCE, "confidence", "unknown");
    }
  }

  private void civic(@Nullable CivicAddress address) {
    if (address == null) {
      return;
    }
    out.start(CIVIC, "civicAddress").attribute("xml:lang", Lexical.language(address.language()));
    for (String name : CivicAddress.ELEMENT_NAMES) {
      String value = address.elements().get(name);
      if (value != null && (!name.equals("country") || Lexical.isCountry(value))) {
        out.leaf(CIVIC, name, value);
      }
    }
    for (CivicAddress.Extension extension : address.extensions()) {
      if (Extensions.canWrite(extension)) {
        out.leaf(extension.namespace(), extension.name(), extension.value());
      }
    }
    out.end();
  }

  private void motion(@Nullable Motion motion) {
    if (motion == null) {
      return;
    }
    Double speed = motion.speedMetresPerSecond();
    out.start(DYNAMIC, "Dynamic");
    numbers("orientation", motion.orientation());
    numbers("speed", speed == null ? List.of() : List.of(speed));
    numbers("heading", motion.heading());
    extensions(Place.DYNAMIC);
    out.end();
  }

  private void numbers(String name, List<Double> values) {
    if (!values.isEmpty()) {
      out.start(DYNAMIC, name);
      for (int i = 0; i < values.size(); i++) {
        out.text(i == 0 ? "" : " ").number(values.get(i));
      }
      out.end();
    }
  }

  private void usageRules(UsageRules rules, Instant now) {
    Boolean allowed = rules.retransmissionAllowed();
    Retention retention = rules.retention();
    String ruleset = rules.externalRuleset();
    UsageRules.Note note = rules.noteWell();
    out.start(GEOPRIV, "usage-rules");
    out.leaf(BASIC_POLICY, "retransmission-allowed", allowed == null ? null : allowed.toString());
    if (retention != null) {
      out.leaf(BASIC_POLICY, "retention-expiry", Dates.write(retention.expiryFrom(now)));
    }
    out.leaf(BASIC_POLICY, "external-ruleset", ruleset == null ? null : Lexical.uri(ruleset));
    if (note != null) {
      out.start(BASIC_POLICY, "note-well").attribute("xml:lang", Lexical.language(note.language()));
      out.text(note.text()).end();
    }
    extensions(Place.USAGE_RULES);
    out.end();
  }

  private void extensions(Place place) {
    for (Provenance.Extension extension : fix.provenance().extensions()) {
      if (extension.place() == place) {
        out.copy(extension.element());
      }
    }
  }
}
