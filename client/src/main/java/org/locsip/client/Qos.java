package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.locsip.location.LocationType;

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

  /** In the order of LOCSIP 11. */
  private enum Parameter {
    TYPE,
    CONFIDENCE,
    HORIZONTAL,
    VERTICAL,
    RESPONSE_TIME,
    AGE,
    CIVIC
  }

  private final String qosClass;
  private final Map<Parameter, String> values;

  private Qos(String qosClass, Map<Parameter, String> values) {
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
    return with(Parameter.TYPE, type.name().toLowerCase(Locale.ROOT));
  }

  /** Asks for both coordinates and an address. */
  public Qos bothTypes() {
    return with(Parameter.TYPE, "all");
  }

  /** Limits how far a fix may reach from its centre. A bare point meets no such limit. */
  public Qos maxUncertainty(double metres) {
    return with(Parameter.HORIZONTAL, Arguments.amount("an uncertainty", metres));
  }

  /** Limits how far a fix may reach above and below its centre. */
  public Qos maxVerticalUncertainty(double metres) {
    return with(Parameter.VERTICAL, Arguments.amount("an uncertainty", metres));
  }

  /** Sets the confidence at which the limits on uncertainty hold. The default is 95. */
  public Qos confidence(double percent) {
    if (!(percent > 0 && percent < 100)) {
      throw new IllegalArgumentException("a confidence must be above 0 and below 100 percent");
    }
    return with(Parameter.CONFIDENCE, Arguments.decimal(percent));
  }

  /** Limits a fix's age, in whole seconds. Zero asks for one obtained after the request. */
  public Qos maxAge(Duration age) {
    return with(Parameter.AGE, Integer.toString(Arguments.seconds("an age", age)));
  }

  /** Says how long, in whole seconds, the server may wait for a fix that is good enough. */
  public Qos maxResponseTime(Duration time) {
    return with(Parameter.RESPONSE_TIME, Integer.toString(Arguments.seconds("a wait", time)));
  }

  /**
   * Asks for an address with these elements of RFC 5139, such as {@code country} and {@code A3}.
   */
  public Qos requireCivic(String... elements) {
    return with(Parameter.CIVIC, Arrays.stream(elements).map(Filter::civic).collect(joining(" ")));
  }

  Duration responseTime() {
    return Duration.ofSeconds(Long.parseLong(values.getOrDefault(Parameter.RESPONSE_TIME, "0")));
  }

  MimePart part() {
    String limits =
        element("horizontal", Parameter.HORIZONTAL) + element("vertical", Parameter.VERTICAL);
    String uncertainty =
        "<maxUncertainty confidence=\"%s\">%s</maxUncertainty>"
            .formatted(values.getOrDefault(Parameter.CONFIDENCE, "95"), limits);
    String xml =
        "<location-qos xmlns=\"urn:oma:xml:locsip:qos:1.0\""
            + (CIVIC_PREFIX + " class=\"" + qosClass + "\">")
            + element("locationType", Parameter.TYPE)
            + (limits.isEmpty() ? "" : uncertainty)
            + element("maxResponseTime", Parameter.RESPONSE_TIME)
            + element("maxAge", Parameter.AGE)
            + element("requiredCivic", Parameter.CIVIC)
            + "</location-qos>";
    return new MimePart("application/location-qos+xml", xml.getBytes(UTF_8));
  }

  private String element(String name, Parameter parameter) {
    String value = values.getOrDefault(parameter, "");
    return value.isEmpty() ? "" : "<%s>%s</%s>".formatted(name, value, name);
  }

  private Qos with(Parameter parameter, String value) {
    Map<Parameter, String> changed = new EnumMap<>(Parameter.class);
    changed.putAll(values);
    changed.put(parameter, value);
    return new Qos(qosClass, changed);
  }
}
