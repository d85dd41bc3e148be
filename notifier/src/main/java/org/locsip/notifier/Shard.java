package org.locsip.notifier;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.targets.NotifierContext;

/** The Targets and list members of one shard that this node serves. One thread works on them. */
final class Shard {
  /** A member of a list. */
  record Seat(DialogId list, UserId member) {}

  final Map<UserId, Target> targets = new ConcurrentHashMap<>();
  final Map<Seat, MemberFeed> feeds = new HashMap<>();
  final MessageLinks links;

  Shard(NotifierContext outside) {
    links = new MessageLinks(outside.scheduler(), outside.cluster());
  }

  void close() {
    targets.values().forEach(Target::abandon);
    feeds.values().forEach(MemberFeed::leave);
    links.close();
  }
}
