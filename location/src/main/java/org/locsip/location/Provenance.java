package org.locsip.location;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.XmlNode.Element;

/**
 * What a source said beside the location. Only a watcher with an unrestricted grant sees it. The
 * XML in it is written as it stands: the PIDF-LO reader keeps only what is valid.
 *
 * @param confidenceUnknown whether the source said that it knows no confidence (RFC 7459 4.1)
 * @param providedBy the content of {@code provided-by}
 */
public record Provenance(
    @Nullable String deviceId,
    @Nullable String method,
    boolean confidenceUnknown,
    List<Element> providedBy,
    List<Extension> extensions) {

  public static final Provenance NONE = new Provenance(null, null);

  /** The elements of PIDF-LO that admit extensions, apart from a civic address. */
  public enum Place {
    LOCATION_INFO,
    DYNAMIC,
    USAGE_RULES,
    GEOPRIV
  }

  /** An element that we pass on without understanding it. */
  public record Extension(Place place, Element element) {}

  public Provenance {
    providedBy = List.copyOf(providedBy);
    extensions = List.copyOf(extensions);
  }

  public Provenance(@Nullable String deviceId, @Nullable String method) {
    this(deviceId, method, false, List.of(), List.of());
  }
}
