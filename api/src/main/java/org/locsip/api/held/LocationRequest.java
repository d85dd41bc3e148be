package org.locsip.api.held;

import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.api.held.HeldError.Code;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.qos.Qos;

/**
 * A {@code locationRequest}. What is not understood in one is ignored (RFC 5985 5.1).
 *
 * @param types those wanted by value, the preferred one first
 * @param emergency whether its {@code responseTime} names an emergency purpose
 * @param responseTime how long to wait for a location; null leaves that to the engine
 * @param wantsRoute whether it asks for routing information (RFC 7840)
 */
record LocationRequest(
    List<LocationType> types,
    boolean wantsUri,
    boolean exact,
    boolean emergency,
    @Nullable Duration responseTime,
    @Nullable Element device,
    boolean wantsRoute) {
  static final String NAMESPACE = "urn:ietf:params:xml:ns:geopriv:held";
  static final String ROUTING = NAMESPACE + ":ri";

  private static final List<LocationType> BOTH = List.of(LocationType.GEODETIC, LocationType.CIVIC);

  /** RFC 6753 3.2. */
  static final LocationRequest OF_GET =
      new LocationRequest(BOTH, false, false, false, null, null, false);

  /** A call waits to be routed. */
  private static final Duration FOR_ROUTING = Duration.ofSeconds(1);

  /** The engine has a shorter limit of its own. */
  private static final BigInteger LONGEST_MILLIS = BigInteger.valueOf(3_600_000);

  /** Throws a {@link HeldError} for one that cannot be served. */
  static LocationRequest read(SafeXml xml, byte[] body) {
    Element root = root(xml, body);
    Element type = single(root, NAMESPACE, "locationType");
    List<String> words = type == null ? List.of("any") : List.of(type.text().split("\\s+", -1));
    boolean any = words.equals(List.of("any"));
    boolean exact = type != null && flag(type.exactAttribute("exact", "false").strip());
    String time = root.exactAttribute("responseTime");
    return new LocationRequest(
        any
            ? BOTH
            : words.stream()
                .filter(word -> !word.equals("locationURI"))
                .map(LocationRequest::type)
                .distinct()
                .toList(),
        any || words.contains("locationURI"),
        exact && !any,
        time != null && time.strip().startsWith("emergency"),
        time == null ? null : responseTime(time.strip()),
        single(root, Device.NAMESPACE, "device"),
        !root.children(ROUTING, "requestRoutingInformation").isEmpty());
  }

  /** A request for a reference alone only asks whether the rules admit its sender. */
  Qos qos() {
    return new Qos(
        emergency ? Qos.QosClass.EMERGENCY : Qos.QosClass.BEST_EFFORT,
        exact ? Set.copyOf(types) : Set.of(),
        List.of(),
        null,
        types.isEmpty() ? Duration.ZERO : responseTime,
        Set.of());
  }

  /** RFC 6753 3.1: a location URI has its Target, and gives no further URI. */
  LocationRequest asDereference() {
    if (device != null) {
      throw new HeldError(Code.REQUEST_ERROR, "a request to a location URI names no device");
    } else if (wantsUri && exact) {
      throw new HeldError(Code.CANNOT_PROVIDE_LI_TYPE, "a location URI gives no further URI");
    }
    return new LocationRequest(
        types.isEmpty() ? BOTH : types, false, exact, emergency, responseTime, null, false);
  }

  /**
   * What to send by value of the watcher's view: the types asked for or, unless the request is
   * exact, the other one. Null if a reference is all that will be sent.
   */
  @Nullable Fix select(@Nullable Fix view) {
    if (types.isEmpty()) {
      return null;
    } else if (view == null || !view.hasPlace()) {
      if (wantsUri && !exact) {
        return null;
      }
      throw noLocation();
    } else if (exact && types.stream().anyMatch(type -> view.only(type) == null)) {
      throw new HeldError(Code.CANNOT_PROVIDE_LI_TYPE, "the location is not known in that form");
    }
    Fix only = types.size() == 1 ? view.only(types.get(0)) : null;
    return (only == null ? view : only).withoutIdentifiers();
  }

  LocationType first() {
    return types.isEmpty() ? LocationType.GEODETIC : types.get(0);
  }

  private HeldError noLocation() {
    return emergency || responseTime == null || responseTime.isZero()
        ? new HeldError(Code.LOCATION_UNKNOWN, "the location is unknown")
        : new HeldError(Code.TIMEOUT, "no location has come within the response time");
  }

  private static Element root(SafeXml xml, byte[] body) {
    if (body.length == 0) {
      throw new HeldError(Code.REQUEST_ERROR, "the request has no body");
    }
    try {
      Element root = xml.read(body);
      if (!root.is(NAMESPACE, "locationRequest")) {
        throw new HeldError(Code.UNSUPPORTED_MESSAGE, "only HELD's locationRequest is served");
      }
      return root;
    } catch (InvalidDocumentException e) {
      throw new HeldError(Code.XML_ERROR, String.valueOf(e.getMessage()));
    }
  }

  private static @Nullable Element single(Element root, String namespace, String name) {
    List<Element> found = root.children(namespace, name);
    if (found.size() > 1) {
      throw new HeldError(Code.XML_ERROR, "the request has more than one " + name);
    }
    return found.isEmpty() ? null : found.get(0);
  }

  private static LocationType type(String word) {
    return switch (word) {
      case "geodetic" -> LocationType.GEODETIC;
      case "civic" -> LocationType.CIVIC;
      default ->
          throw new HeldError(
              Code.XML_ERROR, "locationType is any, or a list of geodetic, civic and locationURI");
    };
  }

  private static boolean flag(String text) {
    if (!text.matches("true|false|1|0")) {
      throw new HeldError(Code.XML_ERROR, "exact is true or false");
    }
    return text.equals("true") || text.equals("1");
  }

  private static @Nullable Duration responseTime(String text) {
    if (text.equals("emergencyDispatch")) {
      return null;
    } else if (text.equals("emergencyRouting")) {
      return FOR_ROUTING;
    } else if (!text.matches("\\+?\\d{1,40}")) {
      throw new HeldError(
          Code.XML_ERROR, "responseTime is milliseconds, emergencyRouting or emergencyDispatch");
    }
    return Duration.ofMillis(new BigInteger(text).min(LONGEST_MILLIS).longValue());
  }
}
