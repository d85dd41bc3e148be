package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;

/**
 * One Target's event state compositor: it takes PUBLISHes by the steps of RFC 3903 6, and fixes
 * from sources that speak no SIP. A fix is shown once the Target has stored it, and acknowledged
 * once its alias has too.
 */
public final class Compositor {
  private final UserId id;
  private final NotifierContext context;
  private final DurableRecord<TargetState> state;
  private final Pairing pairing;
  private final Watches watches;
  private final LocationListener listener;

  Compositor(
      UserId id,
      NotifierContext context,
      DurableRecord<TargetState> state,
      Pairing pairing,
      Watches watches,
      LocationListener listener) {
    this.id = id;
    this.context = context;
    this.state = state;
    this.pairing = pairing;
    this.watches = watches;
    this.listener = listener;
  }

  public void publish(PublishRequest publish, Consumer<Outcome> reply) {
    Publication old = publications().find(publish.ifMatch());
    Refused fault = faultIn(publish, old);
    UserId named = publish.expires().isZero() ? null : publish.alias();
    if (fault != null) {
      reply.accept(fault);
    } else if (named == null) {
      accept(publish, old, null, reply);
    } else {
      pairing.claim(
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

  /**
   * A source that speaks no SIP has one publication, which each of its fixes modifies. Without a
   * fix, it is refreshed.
   */
  public void publish(
      String source, @Nullable Fix fix, Duration lifetime, Consumer<Outcome> reply) {
    String tag = Publication.tagOf(source);
    Publication old = publications().find(tag);
    if (fix == null && !isLive(old)) {
      reply.accept(new Refused(Refused.Kind.UNKNOWN_PUBLICATION, "there is no fix to keep alive"));
    } else if (pairing.isBehind()) {
      reply.accept(Refused.QUEUE_FULL);
    } else {
      replace(
          old,
          tag,
          fix == null ? null : new LocationContent(fix, List.of(), source),
          lifetime,
          null,
          false,
          reply);
    }
  }

  private boolean isLive(@Nullable Publication publication) {
    return publication != null && publication.expires().isAfter(now());
  }

  /**
   * Ends these sources' fixes at once, even if that cannot be stored. The record is written also if
   * none is live, since the stored one may still hold a fix that was left out when it was loaded.
   */
  public void withdraw(List<String> sources, Consumer<Message> reply) {
    Track track = listener.track();
    if (track != null && publications().all().stream().anyMatch(it -> it.isFromAny(sources))) {
      track.forget();
    }
    end(publication -> publication.isFromAny(sources));
    listener.sourcesWithdrawn();
    state.commitAsItIs(stored -> reply.accept(stored ? Message.DONE : Refused.NOT_STORED));
  }

  /** Ends the publications, and the pair, whose time is over. */
  void expire(Instant now) {
    boolean pairLapsed = pairing.expire(now);
    if (pairLapsed || DeadlineTimer.isDue(publications().nextExpiry(), now)) {
      end(publication -> !publication.expires().isAfter(now));
    }
    listener.fixesChanged();
  }

  private void end(Predicate<Publication> ended) {
    state.amend(state.value().withPublications(publications().without(ended)));
    var unused = pairing.ownStateChanged(null);
  }

  private @Nullable Refused faultIn(PublishRequest publish, @Nullable Publication old) {
    Set<UserId> sources = context.policy().positioningSources();
    UserId alias = state.value().alias();
    if (publish.publisher().stream()
        .noneMatch(it -> it.equals(id) || it.equals(alias) || sources.contains(it))) {
      return new Refused(
          Refused.Kind.FORBIDDEN,
          "only the Target or a positioning source may publish its location");
    }
    // This fix would be shown as the number's present holder's, under that holder's rules.
    UserId holder = pairing.partner();
    UserId named = publish.alias();
    if (id.isTel() && holder != null && named != null && !holder.equals(named)) {
      return Refused.TAKEN;
    }
    if (publish.ifMatch() != null && !isLive(old)) {
      return new Refused(
          Refused.Kind.UNKNOWN_PUBLICATION, "SIP-If-Match names no live publication");
    }
    if (old == null && publish.content() == null) {
      return new Refused(Refused.Kind.MALFORMED, "a new publication needs a body");
    }
    return pairing.isBehind() ? Refused.QUEUE_FULL : null;
  }

  private void accept(
      PublishRequest publish,
      @Nullable Publication old,
      @Nullable UserId joined,
      Consumer<Outcome> reply) {
    // Else a user who has lost a number could keep it for ever, by refreshing.
    boolean keepsAlias = publish.alias() == null && publish.publisher().contains(id);
    UserId alias = joined == null && old != null && keepsAlias ? old.alias() : joined;
    replace(
        old,
        KeyDerivation.randomTag(),
        publish.content(),
        publish.expires(),
        alias,
        publish.emergency(),
        reply);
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
      @Nullable LocationContent content,
      Duration lifetime,
      @Nullable UserId alias,
      boolean emergency,
      Consumer<Outcome> reply) {
    Publication published =
        lifetime.isZero()
            ? null
            : new Publication(tag, contentAfter(old, content), now().plus(lifetime), alias);
    Publications next =
        publications().replacing(old, published, context.policy().maxPublications());
    TargetRecord.Pair pair = pairing.pairWith(next, alias);
    if (content != null && published != null && !hasRoomFor(content, next, emergency)) {
      reply.accept(Refused.MEMORY_FULL);
      return;
    }
    TrackPoint late =
        content == null || published == null ? null : state.value().lateFixIn(content);
    // The same write stores a late fix, so that its visit survives a crash.
    Track track = listener.track();
    TrackPoint gathered = late != null && track != null && track.gather(late) ? late : null;
    TraceScope trace = late == null ? null : context.tracer().about(id, null, null);
    if (trace != null) {
      trace.add(Kind.DECISION, "the fix is late: the Target has a newer one, which stays");
    }
    Instant now = now();
    state.commit(
        current -> current.withPublications(next).withPair(pair, now),
        stored -> {
          if (!stored) {
            if (track != null && gathered != null) {
              track.discard(gathered);
            }
            reply.accept(Refused.NOT_STORED);
            return;
          }
          // The alias stores it first, as the publisher may go on to ask for its location there.
          Outcome done = new Outcome.Published(lifetime, tag, late != null);
          var unused =
              pairing
                  .ownStateChanged(late)
                  .thenAccept(shared -> reply.accept(shared ? done : Refused.NOT_STORED));
          listener.fixesChanged();
        });
  }

  /** A large fix needs room of its own, since a watcher may hold on to the one that it replaces. */
  private boolean hasRoomFor(LocationContent content, Publications next, boolean emergency) {
    boolean isKnown = !watches.isEmpty() || !state.value().isEmpty();
    Demand usual = isKnown ? Demand.GROWTH : Demand.NEW;
    return state.fits(state.value().withPublications(next), emergency ? Demand.EMERGENCY : usual)
        && context
            .memory()
            .admits(Shards.of(id), Demand.EMERGENCY, HeapCost.ofPublication(content));
  }

  private Publications publications() {
    return state.value().publications();
  }

  private Instant now() {
    return context.scheduler().now();
  }
}
