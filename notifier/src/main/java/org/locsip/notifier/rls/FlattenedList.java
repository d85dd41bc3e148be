package org.locsip.notifier.rls;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/** A list, flattened, with each user once. */
public record FlattenedList(@Nullable String name, List<Member> members) {

  /** The URI is as the list spells it. */
  public record Member(String uri, UserId id, @Nullable String name) {}

  public FlattenedList {
    members = List.copyOf(members);
  }

  public List<UserId> ids() {
    return members.stream().map(Member::id).toList();
  }
}
