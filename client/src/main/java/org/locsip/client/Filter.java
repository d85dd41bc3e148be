package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlText;

/**
 * When a watcher wants to be notified about a Target (LOCSIP 10). Any one of its conditions is
 * enough, and the first location is always notified. Immutable: each method gives a filter with one
 * more condition, or throws {@link IllegalArgumentException} for an impossible value.
 *
 * <pre>{@code
 * Filter.empty().fence("depot", circle).moved(2_000).speedExceeds(36)
 * }</pre>
 */
public final class Filter {
  private static final String LOCSIP = "application/location-delta-filter+xml";
  private static final int MAX_TRIGGERS = 256;
  private static final Filter EMPTY = new Filter(List.of(), List.of(), Set.of(), null);

  /** Starts the one event that takes the fences' options too. */
  private static final String COLLECTION = "<x:fences";

  /** The specifications print filters that leave these prefixes unbound. */
  private static final Map<String, String> UNBOUND =
      Map.of("gml", "urn:x", "gs", "urn:x", "ca", "urn:x", "cl", "urn:x", "dyn", "urn:x");

  /** LOCSIP has no event for both directions, so a fence is two triggers with the same region. */
  private record Fence(String name, String attributes, String region) {
    String xml(Set<String> options) {
      return "<enter%1$s>%2$s</enter><exit%1$s>%2$s</exit>"
          .formatted(attributes + flags(options), region);
    }
  }

  private final List<Fence> fences;

  /** The other conditions, as XML. */
  private final List<String> events;

  /** The names of the attributes that are true for every fence. */
  private final Set<String> fenceOptions;

  private final @Nullable MimePart document;

  private Filter(
      List<Fence> fences,
      List<String> events,
      Set<String> fenceOptions,
      @Nullable MimePart document) {
    this.fences = fences;
    this.events = events;
    this.fenceOptions = fenceOptions;
    this.document = document;
  }

  /** Returns the filter with no condition, under which every change is notified. */
  public static Filter empty() {
    return EMPTY;
  }

  /**
   * Returns a filter that sends this RFC 6447 or LOCSIP document as it is. It takes no further
   * conditions. Its regions are fences, named by their {@code gml:id} or else by their number.
   */
  public static Filter ofDocument(byte[] xml) {
    try {
      String type =
          switch (SafeXml.read(LocationDocumentReader.XML.open(xml, UNBOUND)).name()) {
            case "filter-set" -> "application/simple-filter+xml";
            case "location-filter" -> LOCSIP;
            default ->
                throw new InvalidDocumentException(
                    "the root element is neither filter-set nor location-filter");
          };
      return new Filter(List.of(), List.of(), Set.of(), new MimePart(type, xml.clone()));
    } catch (InvalidDocumentException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Notifies when the Target enters or leaves a region.
   *
   * @param name what the events call it: unique, and up to 64 characters
   * @param region a circle, ellipse, arc band or polygon, which may have holes. A polygon's
   *     vertices are rounded to about a centimetre
   */
  public Filter fence(String name, Shape region) {
    return fence(name, region, Duration.ZERO);
  }

  /**
   * Like {@link #fence(String, Shape)}, but a crossing counts only once the Target has stayed
   * across for {@code dwell}, in whole seconds. This is locsip's extension.
   */
  public Filter fence(String name, Shape region, Duration dwell) {
    return fences(Map.of(name, region), dwell);
  }

  /** Like {@link #fence(String, Shape, Duration)}, for many regions by their names. */
  public Filter fences(Map<String, ? extends Shape> regions, Duration dwell) {
    for (Fence fence : fences) {
      if (regions.containsKey(fence.name())) {
        throw new IllegalArgumentException("there are two fences named " + fence.name());
      }
    }
    List<Fence> all = new ArrayList<>(fences);
    regions.forEach(
        (name, region) -> {
          if (name.isEmpty() || name.length() > 64 || !name.equals(name.strip())) {
            throw new IllegalArgumentException(
                "a fence's name must have 1 to 64 characters, and no space at either end");
          }
          String attributes = " id=\"" + Arguments.xml(name) + '"' + dwellAttribute(dwell);
          all.add(new Fence(name, attributes, Gml.region(region)));
        });
    return with(List.copyOf(all), events, fenceOptions);
  }

  /**
   * Notifies when the Target enters or leaves any fence of a collection that the server stores for
   * this watcher. A filter may name one. The {@linkplain LocationEvent.Located#sides sides} then
   * list only the fences that the Target is in or has just left. This is locsip's extension.
   */
  public Filter collection(String name) {
    return collection(name, Duration.ZERO);
  }

  /** Like {@link #collection(String)}, with a dwell for each of its fences. */
  public Filter collection(String name, Duration dwell) {
    if (events.stream().anyMatch(event -> event.startsWith(COLLECTION))) {
      throw new IllegalArgumentException("a filter may name only one collection");
    }
    return with(COLLECTION + " name=\"" + Arguments.xml(name) + '"' + dwellAttribute(dwell) + "/>");
  }

  private static String dwellAttribute(Duration dwell) {
    int seconds = Arguments.seconds("a dwell", dwell);
    return seconds == 0 ? "" : " x:dwell=\"" + seconds + '"';
  }

  private static String flags(Set<String> options) {
    return options.stream().sorted().map(option -> " x:" + option + "=\"true\"").collect(joining());
  }

  /**
   * Makes every fence also report a visit that shows only in fixes that reach the server after
   * newer ones, such as a phone's backlog. Those crossings are {@link LocationEvent.Crossing#late
   * late}. This is locsip's extension, and works only for a watcher who may see the exact location.
   */
  public Filter late() {
    return withOption("late");
  }

  /**
   * Makes every fence also report a Target that has passed through between two fixes, going by the
   * line that joins them. This is locsip's extension, and works only for a watcher who may see the
   * exact location.
   */
  public Filter passing() {
    return withOption("passing");
  }

  /** Notifies when the Target is this far, along the ground, from the last location sent. */
  public Filter moved(double metres) {
    return movement("movedHoriz", metres);
  }

  /** Notifies when the Target is this far above or below the last location sent. */
  public Filter movedVertically(double metres) {
    return movement("movedVert", metres);
  }

  /** Notifies when the Target's speed rises above this, and not again until it has fallen. */
  public Filter speedExceeds(double metresPerSecond) {
    return with(XmlText.element("speedExceeds", Arguments.amount("a speed", metresPerSecond)));
  }

  /**
   * Notifies when the Target comes this near to another, whose rules must admit the watcher too.
   */
  public Filter inRange(String otherTarget, double metres) {
    return range("inRange", otherTarget, metres);
  }

  /**
   * Notifies when the Target gets this far from another, whose rules must admit the watcher too.
   */
  public Filter outOfRange(String otherTarget, double metres) {
    return range("outOfRange", otherTarget, metres);
  }

  /**
   * Notifies when a part of the Target's address changes.
   *
   * @param element as RFC 5139 names it, such as {@code country}, or {@code A3} for the city
   */
  public Filter addressChanges(String element) {
    return with("<valueChanges>ca:civicAddress/" + civic(element) + "</valueChanges>");
  }

  static String civic(String element) {
    if (!CivicAddress.ELEMENT_NAMES.contains(element)) {
      throw new IllegalArgumentException(
          "an address has no element '%s', but has country, A1 to A6, RD, HNO, PC and others"
              .formatted(InvalidDocumentException.excerpt(element)));
    }
    return "ca:" + element;
  }

  @Nullable MimePart part() {
    if (events.isEmpty() && fences.isEmpty()) {
      return document;
    }
    String xml =
        "<location-filter xmlns=\"urn:oma:xml:locsip:filter:1.0\""
            + (Gml.PREFIXES + Qos.CIVIC_PREFIX + " xmlns:x=\"urn:locsip:extensions:1\">")
            + fences.stream().map(fence -> fence.xml(fenceOptions)).collect(joining())
            + String.join("", events).replace(COLLECTION, COLLECTION + flags(fenceOptions))
            + "</location-filter>";
    return new MimePart(LOCSIP, xml.getBytes(UTF_8));
  }

  /**
   * Shares the fences out among filters that keep to this size and to the server's default limit on
   * triggers. The first has the other conditions.
   */
  List<Filter> split(int maxBytes) {
    List<Filter> shares = new ArrayList<>();
    List<String> others = events;
    int bytes = String.join("", events).getBytes(UTF_8).length;
    int first = 0;
    for (int i = 0; i < fences.size(); i++) {
      int size = fences.get(i).xml(fenceOptions).getBytes(UTF_8).length;
      int triggers = others.size() + 2 * (i - first);
      if (triggers > 0 && (triggers + 2 > MAX_TRIGGERS || bytes + size > maxBytes)) {
        shares.add(with(fences.subList(first, i), others, fenceOptions));
        others = List.of();
        bytes = 0;
        first = i;
      }
      bytes += size;
    }
    shares.add(new Filter(fences.subList(first, fences.size()), others, fenceOptions, document));
    return shares;
  }

  /** Whether it counts a distance from the last location sent, as any document may. */
  boolean measuresMovement() {
    return document != null || events.stream().anyMatch(event -> event.startsWith("<moved"));
  }

  private Filter movement(String name, double metres) {
    return with(XmlText.element(name, Arguments.amount("a distance", metres)));
  }

  private Filter range(String name, String other, double metres) {
    String distance = XmlText.element("distance", Arguments.amount("a distance", metres));
    return with("<%s>%s%s</%s>".formatted(name, Arguments.entry(other), distance, name));
  }

  private Filter with(String event) {
    return with(fences, plus(events, event), fenceOptions);
  }

  private Filter withOption(String name) {
    return with(fences, events, Set.copyOf(plus(fenceOptions, name)));
  }

  private Filter with(List<Fence> newFences, List<String> newEvents, Set<String> options) {
    if (document != null) {
      throw new IllegalStateException("a filter from a document takes no further conditions");
    }
    return new Filter(newFences, newEvents, options, null);
  }

  private static <T> List<T> plus(Collection<T> items, T last) {
    return Stream.concat(items.stream(), Stream.of(last)).toList();
  }
}
