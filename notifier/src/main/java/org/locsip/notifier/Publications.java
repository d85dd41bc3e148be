package org.locsip.notifier;

import static org.locsip.notifier.model.Publication.tagOf;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Published;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.DeadlineTimer;

/** One Target's publications, kept by the steps of RFC 3903 6. */
final class Publications {
  private final Target target;
  private List<Publication> live;

  Publications(Target target, List<Publication> restored) {
    this.target = target;
    this.live = restored;
  }

  /** The least recently modified first. */
  List<Publication> all() {
    return live;
  }

  /** The newest fix of them all. */
  LocationContent newest() {
    LocationContent newest = LocationContent.UNKNOWN;
    for (Publication publication : live) {
      newest = newest.orBetter(publication.content());
    }
    return newest;
  }

  /** Whether any but that source says where the Target is. */
  boolean haveOtherThan(String source) {
    return live.stream()
        .anyMatch(each -> each.content().hasPlace() && !each.entityTag().equals(tagOf(source)));
  }

  @Nullable Instant nextExpiry() {
    Instant next = null;
    for (Publication publication : live) {
      next = DeadlineTimer.earlier(next, publication.expires());
    }
    return next;
  }

  /** True if any has ended. */
  boolean expire(Instant now) {
    if (!DeadlineTimer.isDue(nextExpiry(), now)) {
      return false;
    }
    live = live.stream().filter(publication -> publication.expires().isAfter(now)).toList();
    return true;
  }

  void publish(PublishRequest publish, Consumer<Outcome> reply) {
    Publication old = find(publish.ifMatch());
    Refused fault = faultIn(publish, old);
    UserId named = publish.expires().isZero() ? null : aliasNamedBy(publish);
    if (fault != null) {
      reply.accept(fault);
    } else if (named == null) {
      accept(publish, old, null, reply);
    } else {
      target
          .pairing()
          .claim(
              named,
              answer -> {
                if (answer.equals(Message.DONE) || answer.equals(Refused.TAKEN)) {
                  accept(publish, old, answer.equals(Message.DONE) ? named : null, reply);
                } else {
                  reply.accept(Refused.MOVED);
                }
              });
    }
  }

  /** A fix from the holder of a number keeps the pair, or it would be left for the next holder. */
  private @Nullable UserId aliasNamedBy(PublishRequest publish) {
    UserId alias = target.pairing().alias();
    boolean fromAlias = alias != null && publish.publisher().contains(alias);
    return publish.alias() == null && fromAlias ? alias : publish.alias();
  }

  private void accept(
      PublishRequest publish,
      @Nullable Publication old,
      @Nullable UserId joined,
      Consumer<Outcome> reply) {
    UserId alias = joined != null || old == null ? joined : old.alias();
    LocationContent content = contentAfter(old, publish.content());
    replace(old, KeyDerivation.randomTag(), content, publish.expires(), alias, reply);
  }

  /** A source that speaks no SIP has one publication, which each of its fixes modifies. */
  void take(String source, Fix fix, Duration lifetime, Consumer<Outcome> reply) {
    Publication old = find(tagOf(source));
    LocationContent content = contentAfter(old, new LocationContent(fix, List.of()));
    if (target.pairing().isBehind()) {
      reply.accept(Refused.OVERLOADED);
    } else {
      replace(old, tagOf(source), content, lifetime, null, reply);
    }
  }

  /**
   * Ends these sources' fixes at once, even if that cannot be stored. The record is written also if
   * none is live, since the stored one may still hold a fix that was left out when it was loaded.
   */
  void withdraw(List<String> sources, Consumer<Message> reply) {
    live = live.stream().filter(publication -> !publication.isFromAny(sources)).toList();
    target.pairing().follow();
    target.relocate();
    target
        .checkpoints()
        .commitAsItIs(saved -> reply.accept(saved ? Message.DONE : Refused.NOT_STORED));
  }

  private @Nullable Publication find(@Nullable String tag) {
    for (Publication publication : live) {
      if (publication.entityTag().equals(tag)) {
        return publication;
      }
    }
    return null;
  }

  private @Nullable Refused faultIn(PublishRequest publish, @Nullable Publication old) {
    Set<UserId> sources = target.outside().policy().positioningSources();
    UserId alias = target.pairing().alias();
    if (publish.publisher().stream()
        .noneMatch(id -> id.equals(target.id()) || id.equals(alias) || sources.contains(id))) {
      return new Refused(
          Refused.Kind.FORBIDDEN,
          "only the Target or a positioning source may publish its location");
    }
    // This fix would be shown as the number's present holder's, under that holder's rules.
    UserId holder = target.pairing().spokenFor();
    UserId named = publish.alias();
    if (target.id().isTel() && holder != null && named != null && !holder.equals(named)) {
      return Refused.TAKEN;
    }
    if (publish.ifMatch() != null
        && (old == null || DeadlineTimer.isDue(old.expires(), target.now()))) {
      return new Refused(
          Refused.Kind.UNKNOWN_PUBLICATION, "SIP-If-Match names no live publication");
    }
    if (old == null && publish.content() == null) {
      return new Refused(Refused.Kind.MALFORMED, "a new publication needs a body");
    }
    return target.pairing().isBehind() ? Refused.OVERLOADED : null;
  }

  /** A fix that is older than the one it would replace is acknowledged and not used. */
  private static LocationContent contentAfter(
      @Nullable Publication old, @Nullable LocationContent published) {
    LocationContent before = old == null ? LocationContent.UNKNOWN : old.content();
    if (published == null) {
      return before;
    }
    return published.fix() == null ? published : before.orNewer(published);
  }

  private void replace(
      @Nullable Publication old,
      String tag,
      LocationContent content,
      Duration lifetime,
      @Nullable UserId alias,
      Consumer<Outcome> reply) {
    List<Publication> next = new ArrayList<>(live);
    int index = next.indexOf(old);
    next.remove(old);
    if (!lifetime.isZero()) {
      boolean modified = old == null || !content.equals(old.content());
      next.add(
          modified ? next.size() : index,
          new Publication(tag, content, target.now().plus(lifetime), alias));
    }
    int excess = Math.max(0, next.size() - target.outside().policy().maxPublications());
    commit(
        List.copyOf(next.subList(excess, next.size())), alias, new Published(lifetime, tag), reply);
  }

  private void commit(
      List<Publication> next, @Nullable UserId alias, Published done, Consumer<Outcome> reply) {
    // An alias that an old publication names, and that was lost since, is not taken up again.
    boolean joins = alias != null && alias.equals(target.pairing().spokenFor());
    TargetRecord.Pair pair = target.pairing().with(next, joins ? alias : null);
    target
        .checkpoints()
        .commit(
            next,
            pair,
            saved -> {
              if (!saved) {
                reply.accept(Refused.NOT_STORED);
                return;
              }
              live = next;
              // The alias is told first, as the publisher may go on to ask for the location under
              // it.
              var unused =
                  target
                      .pairing()
                      .become(pair)
                      .thenAccept(shared -> reply.accept(shared ? done : Refused.NOT_STORED));
              target.relocate();
            });
  }
}
