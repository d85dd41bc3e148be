package org.locsip.notifier.rls;

import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * What a subscription is to.
 *
 * @param uri the Request-URI as it was written
 * @param owner of a stored list, whose edits are followed
 * @param isList false for one Target in another domain
 */
public record Subject(
    String uri, UserId id, FlattenedList list, @Nullable UserId owner, boolean isList) {

  Subject with(FlattenedList edited) {
    return new Subject(uri, id, edited, owner, isList);
  }
}
