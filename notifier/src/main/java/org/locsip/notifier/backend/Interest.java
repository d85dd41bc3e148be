package org.locsip.notifier.backend;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.Part;
import org.locsip.policy.Watcher;

/**
 * What a back-end subscription is for.
 *
 * @param watcher on whose behalf it is made
 * @param once whether it is a one-time fetch
 */
public record Interest(
    Route route,
    String uri,
    String event,
    String accept,
    Watcher watcher,
    @Nullable String priority,
    int maxForwards,
    boolean once,
    List<Part> documents) {

  /**
   * Where the other server is.
   *
   * @param peerDomain the domain that its NOTIFYs must prove to be from; null in our own network
   */
  public record Route(String uri, @Nullable String peerDomain) {}

  Interest with(List<Part> changed) {
    return new Interest(route, uri, event, accept, watcher, priority, maxForwards, once, changed);
  }
}
