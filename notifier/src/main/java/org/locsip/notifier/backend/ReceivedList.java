package org.locsip.notifier.backend;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What another list server's NOTIFY says of one list (RFC 4662 5).
 *
 * @param resources by URI, in the list's order
 */
public record ReceivedList(long version, boolean fullState, Map<String, Resource> resources) {

  /**
   * One entry.
   *
   * @param instance the id of the subscription behind it, whose events are numbered on their own
   * @param state as a NOTIFY of that subscription would give it
   * @param list null unless it is a list too
   */
  public record Resource(
      @Nullable String name, String instance, ReceivedNotify state, @Nullable ReceivedList list) {}

  /**
   * Whether a Target is still there after this (RFC 4662 5.6).
   *
   * @param path the URIs of the lists within this one that it was in, and then its own
   */
  public boolean keeps(List<String> path) {
    Resource resource = resources.get(path.get(0));
    if (resource == null) {
      return !fullState;
    }
    ReceivedList inner = resource.list();
    return path.size() == 1
        ? inner == null
        : inner != null && inner.keeps(path.subList(1, path.size()));
  }
}
