package org.locsip.xcap;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * A list with all its references followed (RFC 4826 4.5).
 *
 * @param name its display name
 * @param entries in document order, depth first, and one for each user
 */
public record FlatList(@Nullable String name, List<Entry> entries) {

  /**
   * A member of a list.
   *
   * @param uri as the list spells it, or in canonical form where that cannot be a Request-URI
   * @param name its display name, on one line
   */
  public record Entry(String uri, UserId user, @Nullable String name) {}

  public FlatList {
    entries = List.copyOf(entries);
  }
}
