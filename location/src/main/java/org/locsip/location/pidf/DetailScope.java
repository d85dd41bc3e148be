package org.locsip.location.pidf;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Provenance.Extension;
import org.locsip.location.xml.XmlNode.Element;

/**
 * The details found in one container of a presence document: the root, a device, a geopriv, a
 * location-info. A location takes each detail from the nearest container around it that has one, so
 * a detail that its writer put a level too high or too low is still found.
 */
final class DetailScope {

  /** The priorities of RFC 5491 rule 8, the highest first. */
  enum Component {
    DEVICE,
    TUPLE,
    PERSON,
    NONE
  }

  /** What a document says about a location, apart from where it is. */
  enum Detail {
    TIMESTAMP,
    DEVICE_ID,
    METHOD,
    PROVIDED_BY,
    CONFIDENCE,
    DYNAMIC,
    RETRANSMISSION,
    RETENTION,
    RULESET,
    NOTE_WELL;

    /** RFC 4119's prose names two usage rules differently from its schema (erratum 1535). */
    static @Nullable Detail named(String key) {
      return switch (key) {
        case "timestamp" -> TIMESTAMP;
        case "deviceid" -> DEVICE_ID;
        case "method" -> METHOD;
        case "provided-by" -> PROVIDED_BY;
        case "confidence" -> CONFIDENCE;
        case "dynamic" -> DYNAMIC;
        case "retransmission-allowed" -> RETRANSMISSION;
        case "retention-expiry", "retention-expires" -> RETENTION;
        case "external-ruleset", "ruleset-reference", "ruleset-preference" -> RULESET;
        case "note-well" -> NOTE_WELL;
        default -> null;
      };
    }
  }

  private final @Nullable DetailScope parent;
  private final Component component;
  private final @Nullable String language;
  private final Map<Detail, Element> details = new EnumMap<>(Detail.class);
  private final List<Extension> extensions = new ArrayList<>();

  DetailScope(@Nullable DetailScope parent, Component component, @Nullable String language) {
    this.parent = parent;
    this.component = component;
    this.language = language == null && parent != null ? parent.language : language;
  }

  Component component() {
    return component;
  }

  @Nullable String language() {
    return language;
  }

  /** Keeps the first of each detail that is not empty. */
  void add(Detail detail, Element element) {
    if (!element.content().isEmpty()) {
      details.putIfAbsent(detail, element);
    }
  }

  void add(Extension extension) {
    extensions.add(extension);
  }

  @Nullable Element find(Detail detail) {
    Element element = details.get(detail);
    return element == null && parent != null ? parent.find(detail) : element;
  }

  /** The extensions of this container and of those around it. */
  List<Extension> extensions() {
    List<Extension> all = parent == null ? new ArrayList<>() : parent.extensions();
    all.addAll(extensions);
    return all;
  }
}
