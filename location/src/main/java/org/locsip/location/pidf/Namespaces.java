package org.locsip.location.pidf;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The namespaces of PIDF-LO. */
public final class Namespaces {

  public static final String PIDF = "urn:ietf:params:xml:ns:pidf";
  public static final String DATA_MODEL = PIDF + ":data-model";
  public static final String GEOPRIV = PIDF + ":geopriv10";
  public static final String BASIC_POLICY = GEOPRIV + ":basicPolicy";
  public static final String CIVIC = GEOPRIV + ":civicAddr";
  public static final String CIVIC_EXTENSIONS = CIVIC + ":ext";
  public static final String OLD_CIVIC = GEOPRIV + ":civicLoc";
  public static final String DATA_PROVIDER = GEOPRIV + ":dataProvider";
  public static final String DYNAMIC = GEOPRIV + ":dynamic";
  public static final String RELATIVE = GEOPRIV + ":relative";
  public static final String CONFIDENCE = "urn:ietf:params:xml:ns:geopriv:conf";
  public static final String GML = "http://www.opengis.net/gml";
  public static final String SHAPES = "http://www.opengis.net/pidflo/1.0";

  /** Longer names and namespaces are not looked at, so time stays proportional to the input. */
  static final int MAX_LENGTH = 256;

  private static final Map<String, String> PREFIXES =
      Map.ofEntries(
          Map.entry(PIDF, "pidf"),
          Map.entry(DATA_MODEL, "dm"),
          Map.entry(GEOPRIV, "gp"),
          Map.entry(BASIC_POLICY, "gbp"),
          Map.entry(CIVIC, "ca"),
          Map.entry(CIVIC_EXTENSIONS, "cae"),
          Map.entry(OLD_CIVIC, "cl"),
          Map.entry(DATA_PROVIDER, "dp"),
          Map.entry(DYNAMIC, "dyn"),
          Map.entry(RELATIVE, "rel"),
          Map.entry(CONFIDENCE, "con"),
          Map.entry(GML, "gml"),
          Map.entry(SHAPES, "gs"));

  private Namespaces() {}

  /** The prefix that the RFCs use, or null for a namespace that has no schema in them. */
  static @Nullable String usualPrefix(String namespace) {
    return PREFIXES.get(namespace);
  }

  static boolean hasSchema(String namespace) {
    return PREFIXES.containsKey(namespace);
  }

  /**
   * Whether an element of this namespace means what its local name means in PIDF-LO. Real writers
   * mix these namespaces up, misspell them, use their drafts, or give none; a vendor's own
   * namespace never passes.
   */
  static boolean isPidfFamily(String namespace) {
    if (namespace.isEmpty() || hasSchema(namespace)) {
      return true;
    }
    String folded = fold(namespace);
    return folded.startsWith(PIDF)
        || folded.startsWith("urn:ietf:params:xml:ns:geopriv")
        || folded.startsWith("urn:ietf:params:xml:ns:lost")
        || folded.equals("urn:ietf:params:xml:schema:pidf:dynamic")
        || isGeometry(namespace);
  }

  /** Whether this is some version of GML, or of its shapes for PIDF-LO. */
  static boolean isGeometry(String namespace) {
    String folded = fold(namespace);
    return folded.contains("opengis.net/gml")
        || folded.contains("opengis.net/pidflo")
        || folded.startsWith("urn:opengis:specification:gml");
  }

  private static String fold(String namespace) {
    return namespace.length() > MAX_LENGTH ? "" : namespace.strip().toLowerCase(Locale.ROOT);
  }
}
