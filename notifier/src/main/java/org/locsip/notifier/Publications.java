package org.locsip.notifier;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Outcome.Published;
import org.locsip.notifier.Outcome.Refused;
import org.locsip.notifier.time.Alarm;

/** One Target's publications, kept by the steps of RFC 3903 6. */
final class Publications {
  private final UserId target;
  private final Aliases aliases;
  private final Surroundings outside;
  private List<Publication> live;

  Publications(UserId target, Aliases aliases, Surroundings outside) {
    this.target = target;
    this.aliases = aliases;
    this.outside = outside;
    this.live = List.of();
  }

  boolean isEmpty() {
    return live.isEmpty();
  }

  /** The newest fix of them all. */
  Content newest() {
    Content newest = Content.UNKNOWN;
    for (Publication publication : live) {
      newest = newest.orBetter(publication.content());
    }
    return newest;
  }

  @Nullable Instant nextExpiry() {
    Instant next = null;
    for (Publication publication : live) {
      next = Alarm.earlier(next, publication.expires());
    }
    return next;
  }

  void expire(Instant now) {
    if (Alarm.isDue(nextExpiry(), now)) {
      keep(live.stream().filter(publication -> publication.expires().isAfter(now)).toList());
    }
  }

  Outcome apply(Publish publish, Instant now) {
    Refused forbidden = forbidden(publish);
    if (forbidden != null) {
      return forbidden;
    }
    int index = live.stream().map(Publication::entityTag).toList().indexOf(publish.ifMatch());
    Publication old = index < 0 ? null : live.get(index);
    if (publish.ifMatch() != null && (old == null || Alarm.isDue(old.expires(), now))) {
      return new Refused(412, "SIP-If-Match names no live publication");
    }
    if (old == null && publish.content() == null) {
      return new Refused(400, "a new publication needs a body");
    }
    String tag = Keys.randomTag();
    List<Publication> next = new ArrayList<>(live);
    if (old != null) {
      next.remove(index);
    }
    if (!publish.expires().isZero()) {
      Content content = contentAfter(old, publish.content());
      boolean modified = old == null || !content.equals(old.content());
      next.add(
          modified ? next.size() : index,
          new Publication(tag, content, now.plus(publish.expires()), aliasAfter(old, publish)));
    }
    keep(next.subList(Math.max(0, next.size() - outside.policy().maxPublications()), next.size()));
    return new Published(publish.expires(), tag);
  }

  private @Nullable Refused forbidden(Publish publish) {
    UserId alias = aliases.of(target);
    if (publish.publisher().stream()
        .noneMatch(
            id ->
                id.equals(target)
                    || id.equals(alias)
                    || outside.policy().positioningSources().contains(id))) {
      return new Refused(403, "only the Target or a positioning source may publish its location");
    }
    // This fix would be shown as the number's present holder's, under that holder's rules.
    if (target.isTel() && alias != null && publish.alias() != null) {
      return alias.equals(publish.alias())
          ? null
          : new Refused(403, "this number is in use by another Target");
    }
    return null;
  }

  /** A fix that is older than the one it would replace is acknowledged and not used. */
  private static Content contentAfter(@Nullable Publication old, @Nullable Content published) {
    Content before = old == null ? Content.UNKNOWN : old.content();
    if (published == null) {
      return before;
    }
    return published.fix() == null ? published : before.orNewer(published);
  }

  private @Nullable UserId aliasAfter(@Nullable Publication old, Publish publish) {
    UserId named = publish.alias();
    if (named != null && aliases.claim(target, named)) {
      return named;
    }
    return old == null ? null : old.alias();
  }

  private void keep(List<Publication> next) {
    List<Publication> kept = List.copyOf(next);
    MemoryStore.ALL.savePublications(target, kept);
    live = kept;
    if (aliases.of(target) != null && kept.stream().allMatch(each -> each.alias() == null)) {
      aliases.release(target);
    }
  }
}
