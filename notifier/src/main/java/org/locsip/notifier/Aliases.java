package org.locsip.notifier;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * Which SIP and tel URIs are one Target just now (LOCSIP 5.2.1). A pair lasts while either side has
 * a publication that named both, and nobody else can join it meanwhile.
 */
final class Aliases {
  private final Map<UserId, UserId> pairs = new ConcurrentHashMap<>();
  private final Set<UserId> holders = new HashSet<>();

  @Nullable UserId of(UserId id) {
    return pairs.get(id);
  }

  /** False if either belongs to another pair. */
  synchronized boolean claim(UserId holder, UserId alias) {
    if (!alias.equals(pairs.getOrDefault(holder, alias))
        || !holder.equals(pairs.getOrDefault(alias, holder))) {
      return false;
    }
    pairs.put(holder, alias);
    pairs.put(alias, holder);
    holders.add(holder);
    return true;
  }

  synchronized void release(UserId holder) {
    UserId alias = pairs.get(holder);
    if (holders.remove(holder) && alias != null && !holders.contains(alias)) {
      pairs.remove(holder);
      pairs.remove(alias);
    }
  }
}
