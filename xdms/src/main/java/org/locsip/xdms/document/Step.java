package org.locsip.xdms.document;

import java.util.List;
import java.util.OptionalInt;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * One step of a node selector (RFC 4825 6.3).
 *
 * @param source the step as the client wrote it
 * @param name null for the wildcard
 * @param position counted from 1, among the siblings that have the name
 */
public record Step(
    String source, @Nullable QName name, OptionalInt position, @Nullable AttributeTest test) {

  public record AttributeTest(QName name, String value) {
    boolean holdsFor(SourceElement element) {
      return value.equals(element.attributes().get(name));
    }
  }

  List<SourceElement> named(List<SourceElement> siblings) {
    return siblings.stream().filter(each -> name == null || name.equals(each.name())).toList();
  }

  /** The one sibling that this step leaves; null if it leaves none, or several. */
  @Nullable SourceElement select(List<SourceElement> siblings) {
    List<SourceElement> left = named(siblings);
    if (position.isPresent()) {
      int n = position.getAsInt();
      left = n >= 1 && n <= left.size() ? List.of(left.get(n - 1)) : List.of();
    }
    if (test != null) {
      left = left.stream().filter(test::holdsFor).toList();
    }
    return left.size() == 1 ? left.get(0) : null;
  }
}
