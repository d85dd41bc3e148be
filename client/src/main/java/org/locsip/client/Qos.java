package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.locsip.location.LocationType;
import org.locsip.location.xml.XmlText;

/**
 * How good a location must be (LOCSIP 5.1.5). Immutable: each method gives a changed copy, or
 * throws {@link IllegalArgumentException} for an impossible value.
 *
 * <pre>{@code
 * Qos.assured().maxUncertainty(50).maxAge(Duration.ofMinutes(2))
 * }</pre>
 */
public final class Qos {
  static final String CIVIC_PREFIX =
      " xmlns:ca=\"urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr\"";

  private final String qosClass;

  /** By the name of the element or attribute in LOCSIP 11. */
  private final Map<String, String> values;

  private Qos(String qosClass, Map<String, String> values) {
    this.qosClass = qosClass;
    this.values = values;
  }

  /** Returns the class in which a fix that falls short is sent all the same. */
  public static Qos bestEffort() {
    return new Qos("bestEffort", Map.of());
  }

  /** Returns the class in which a fix that falls short is not sent. */
  public static Qos assured() {
    return new Qos("assured", Map.of());
  }

  /**
   * Returns the class for a Target who is in an emergency, in which the server ignores every other
   * parameter. It bypasses no rules: see {@link Query#emergency()}.
   */
  public static Qos emergency() {
    return new Qos("emergency", Map.of());
  }

  /** Asks for coordinates alone, or for an address alone. */
  public Qos only(LocationType type) {
    return with("locationType", type.name().toLowerCase(Locale.ROOT));
  }

  /** Asks for both coordinates and an address. */
  public Qos bothTypes() {
    return with("locationType", "all");
  }

  /** Limits how far a fix may reach from its centre. A bare point meets no such limit. */
  public Qos maxUncertainty(double metres) {
    return with("horizontal", Arguments.amount("an uncertainty", metres));
  }

  /** Limits how far a fix may reach above and below its centre. */
  public Qos maxVerticalUncertainty(double metres) {
    return with("vertical", Arguments.amount("an uncertainty", metres));
  }

  /** Sets the confidence at which the limits on uncertainty hold. The default is 95. */
  public Qos confidence(double percent) {
    if (!(percent > 0 && percent < 100)) {
      throw new IllegalArgumentException("a confidence must be above 0 and below 100 percent");
    }
    return with("confidence", Arguments.decimal(percent));
  }

  /** Limits a fix's age, in whole seconds. Zero asks for one obtained after the request. */
  public Qos maxAge(Duration age) {
    return with("maxAge", Integer.toString(Arguments.seconds("an age", age)));
  }

  /** Says how long, in whole seconds, the server may wait for a fix that is good enough. */
  public Qos maxResponseTime(Duration time) {
    return with("maxResponseTime", Integer.toString(Arguments.seconds("a wait", time)));
  }

  /**
   * Asks for an address with these elements of RFC 5139, such as {@code country} and {@code A3}.
   */
  public Qos requireCivic(String... elements) {
    return with("requiredCivic", Arrays.stream(elements).map(Filter::civic).collect(joining(" ")));
  }

  Duration responseTime() {
    return Duration.ofSeconds(Long.parseLong(values.getOrDefault("maxResponseTime", "0")));
  }

  MimePart part() {
    String limits = elements("horizontal", "vertical");
    String uncertainty =
        "<maxUncertainty confidence=\"%s\">%s</maxUncertainty>"
            .formatted(values.getOrDefault("confidence", "95"), limits);
    String xml =
        "<location-qos xmlns=\"urn:oma:xml:locsip:qos:1.0\""
            + (CIVIC_PREFIX + " class=\"" + qosClass + "\">")
            + (elements("locationType") + (limits.isEmpty() ? "" : uncertainty))
            + (elements("maxResponseTime", "maxAge", "requiredCivic") + "</location-qos>");
    return new MimePart("application/location-qos+xml", xml.getBytes(UTF_8));
  }

  private String elements(String... names) {
    return Arrays.stream(names)
        .filter(name -> !values.getOrDefault(name, "").isEmpty())
        .map(name -> XmlText.element(name, values.getOrDefault(name, "")))
        .collect(joining());
  }

  private Qos with(String name, String value) {
    Map<String, String> changed = new HashMap<>(values);
    changed.put(name, value);
    return new Qos(qosClass, changed);
  }
}
