package org.locsip.filters;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;

/**
 * The location types that a watcher asks for (RFC 6447 3.5).
 *
 * @param types in the order wanted; empty for any
 * @param exact if true, the watcher gets exactly these types or no location
 */
public record TypeSelection(List<LocationType> types, boolean exact) {

  public static final TypeSelection ANY = new TypeSelection(List.of(), false);

  public TypeSelection {
    types = List.copyOf(types);
  }

  @Nullable Fix from(Fix view) {
    if (!exact) {
      return view;
    }
    if (types.size() == 1) {
      return view.only(first());
    }
    return view.shape() != null && view.civic() != null ? view : null;
  }

  LocationType first() {
    return types.isEmpty() ? LocationType.GEODETIC : types.get(0);
  }
}
