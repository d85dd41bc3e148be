package org.locsip.location.memory;

import java.util.Collection;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.XmlNode;

/**
 * Estimates what values take on a heap with compressed references, erring on the high side. Null
 * takes nothing.
 */
public final class HeapBytes {
  private static final int STRING = 48;
  private static final int VERTEX = 46;

  private HeapBytes() {}

  public static <T> long sum(Collection<T> values, ToLongFunction<? super T> each) {
    long bytes = 0;
    for (T value : values) {
      bytes += each.applyAsLong(value);
    }
    return bytes;
  }

  /** A string takes a byte for each character only if all are Latin-1. */
  public static long of(@Nullable String text) {
    if (text == null) {
      return 0;
    }
    int bits = 0;
    for (int i = 0; i < text.length(); i++) {
      bits |= text.charAt(i);
    }
    return STRING + text.length() * (bits > 0xff ? 2L : 1L);
  }

  public static long of(UserId user) {
    return 24 + of(user.uri());
  }

  public static long of(@Nullable Fix fix) {
    if (fix == null) {
      return 0;
    }
    UsageRules.Note note = fix.usageRules().noteWell();
    return (fix.motion() == null ? 120 : 240)
        + of(fix.shape())
        + of(fix.civic())
        + of(fix.provenance())
        + of(fix.usageRules().externalRuleset())
        + (note == null ? 0 : of(note.text()) + of(note.language()));
  }

  public static long of(@Nullable Shape shape) {
    Shape outline = shape instanceof Shape.Prism prism ? prism.base() : shape;
    if (outline instanceof Shape.Polygon polygon) {
      return 100 + 40L * polygon.holes().size() + (long) VERTEX * polygon.vertexCount();
    }
    return shape == null ? 0 : 80;
  }

  public static long of(Region region) {
    int points = region.outlinePoints();
    long rings = region.shape() instanceof Shape.Polygon polygon ? 1 + polygon.holes().size() : 1;
    return of(region.shape()) + (points == 0 ? 120 : 300 + 150 * rings + 17L * points);
  }

  public static long of(@Nullable CivicAddress civic) {
    return civic == null
        ? 0
        : 80
            + of(civic.language())
            + sum(civic.elements().values(), value -> 16 + of(value))
            + sum(
                civic.extensions(), it -> 32 + of(it.namespace()) + of(it.name()) + of(it.value()));
  }

  public static long of(Provenance provenance) {
    return 32
        + of(provenance.deviceId())
        + of(provenance.method())
        + sum(provenance.providedBy(), HeapBytes::ofXml)
        + sum(provenance.extensions(), it -> 32 + ofXml(it.element()));
  }

  /** Namespaces are few, and shared. */
  private static long ofXml(XmlNode node) {
    if (node instanceof XmlNode.Element element) {
      return 64
          + element.name().length()
          + sum(element.attributes(), it -> 56 + it.name().length() + of(it.value()))
          + sum(element.content(), HeapBytes::ofXml);
    }
    return 24 + of(((XmlNode.Text) node).value());
  }
}
