package org.locsip.notifier.rls;

import org.locsip.notifier.model.ShardKey;

/** The Targets that this server, or its cluster, serves. */
public interface LocalTargets {
  /** A list's member, whose subscription starts when it is first polled. */
  MemberSource memberSource(FlattenedList.Member member, MemberSource.Listener listener);

  /** Whether new work with that key is refused, unless it is an emergency. */
  boolean isOverloaded(ShardKey key);
}
