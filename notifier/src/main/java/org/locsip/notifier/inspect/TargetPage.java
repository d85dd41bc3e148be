package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * Some of this node's Targets, in the order of their URIs.
 *
 * @param matches how many the search finds, on all pages
 * @param more whether any follow these
 */
public record TargetPage(List<Row> rows, int matches, boolean more) {
  /**
   * One Target. It tells when there was a fix, and not where.
   *
   * @param alias its tel URI, which has no row of its own
   */
  public record Row(
      UserId target, @Nullable Instant located, int subscriptions, @Nullable UserId alias) {}
}
