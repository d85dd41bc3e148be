package org.locsip.filters;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;

/**
 * The forms of location that a watcher asks for (RFC 6447 3.5).
 *
 * @param types in the order wanted; none for any
 * @param exact whether it is all of these and nothing else, or no location
 */
public record Selection(List<LocationType> types, boolean exact) {

  public static final Selection ANY = new Selection(List.of(), false);

  public Selection {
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
