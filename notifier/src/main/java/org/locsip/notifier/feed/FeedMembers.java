package org.locsip.notifier.feed;

import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.runtime.Scheduler;

/**
 * Keeps a subscription at each of a feed's Targets. A Target that refuses is asked again when its
 * documents change, and now and then, since an application has no refresh.
 */
final class FeedMembers {
  /** Each may have to fetch its rules. */
  private static final int MAX_JOINING = 256;

  private static final Duration RETRY_UNAVAILABLE = Duration.ofSeconds(5);
  private static final Duration RETRY_DROPPED = Duration.ofMinutes(10);

  /** By then the Target's own node has heard of a change too. */
  private static final Duration RETRY_CHANGED = Duration.ofSeconds(2);

  /** A change of rules for thousands of Targets must not rewrite the record for each. */
  private static final Duration SAVE_INTERVAL = Duration.ofSeconds(5);

  private enum State {
    /** It has yet to answer. */
    JOINING,
    JOINED,
    DROPPED,
    /** It has expired, and has handed over all its events. */
    ENDED
  }

  private final NotifierSubscription<FeedRecord, ?> feed;
  private final FeedContext context;
  private final MessageLinks links;
  private final Consumer<UserId> onDropped;
  private final Consumer<UserId> listener = this::documentsChanged;
  private final Map<UserId, State> states = new HashMap<>();
  private final Map<State, Integer> counts = new EnumMap<>(State.class);
  private final Set<UserId> toAsk = new LinkedHashSet<>();
  private final Set<UserId> unavailable = new HashSet<>();

  /** Those of which the application has been told that they are dropped. */
  private final Set<UserId> told;

  /** For each dropped Target that has another URI, what stops following that one's documents. */
  private final Map<UserId, Runnable> aliases = new HashMap<>();

  private boolean toldChanged;
  private Instant saveNotBefore = Instant.MIN;
  private int asking;
  private @Nullable Instant retryAt;
  private @Nullable Instant retryDroppedAt;

  /** The parameters are made once, so that the members on this node share them. */
  private @Nullable Subscription template;

  FeedMembers(
      NotifierSubscription<FeedRecord, ?> feed,
      FeedContext context,
      MessageLinks links,
      Consumer<UserId> onDropped) {
    this.feed = feed;
    this.context = context;
    this.links = links;
    this.onDropped = onDropped;
    told = new HashSet<>(feed.record().dropped());
  }

  /** Brings the members in line with the feed's record. */
  void follow() {
    FeedRecord record = feed.record();
    Set<UserId> wanted = new HashSet<>(record.members().targets());
    states.keySet().stream().filter(it -> !wanted.contains(it)).toList().forEach(this::stop);
    boolean isRenewed =
        template == null || !template.parameters().requested().equals(record.agreed());
    template = isRenewed ? templateOf(record) : template;
    for (UserId target : record.members().targets()) {
      State state = states.get(target);
      if (state == null || (isRenewed && state != State.DROPPED)) {
        set(target, State.JOINING);
        toAsk.add(target);
      }
    }
  }

  private Subscription templateOf(FeedRecord record) {
    SubscriptionParameters asked = record.parameters();
    double maxRate = context.notifier().policy().maxRate();
    SubscriptionParameters parameters = asked.with(asked.rates().agreed(maxRate, asked.lifetime()));
    UserId name = record.name();
    return new Subscription(
        0,
        Dialog.ofFeed(record.dialog().id()),
        name,
        "",
        record.watcher(),
        false,
        false,
        name,
        parameters);
  }

  void advance(Instant now) {
    if (DeadlineTimer.isDue(retryAt, now)) {
      retryAt = null;
      unavailable.forEach(this::askAgain);
      unavailable.clear();
    }
    if (DeadlineTimer.isDue(retryDroppedAt, now)) {
      retryDroppedAt = counts.getOrDefault(State.DROPPED, 0) == 0 ? null : now.plus(RETRY_DROPPED);
      states.keySet().stream().filter(it -> states.get(it) == State.DROPPED).forEach(toAsk::add);
    }
    while (asking < MAX_JOINING && !toAsk.isEmpty()) {
      UserId target = toAsk.iterator().next();
      toAsk.remove(target);
      ask(target, now);
    }
  }

  @Nullable Instant nextDeadline() {
    return DeadlineTimer.earlier(retryAt, retryDroppedAt);
  }

  /** Call it only once their events are stored. */
  void saveDropped(Instant now) {
    if (toldChanged && !isAsking() && DeadlineTimer.isDue(saveNotBefore, now)) {
      toldChanged = false;
      saveNotBefore = now.plus(SAVE_INTERVAL);
      feed.amend(feed.record().withDropped(List.copyOf(told)));
    }
  }

  @Nullable Instant saveAt() {
    return toldChanged ? saveNotBefore : null;
  }

  private void ask(UserId target, Instant now) {
    if (!context.lists().servesHere(target)) {
      dropped(target, now);
      return;
    }
    Subscription like = Objects.requireNonNull(template);
    asking++;
    context.documents().add(target, listener);
    var unused =
        send(new TargetMessage.JoinFeed(like.at(target, ThreadLocalRandom.current().nextLong())))
            .thenAccept(answer -> feed.post(source -> answered(target, like, answer)));
  }

  private void answered(UserId target, Subscription asked, Message answer) {
    asking--;
    Instant now = feed.executor().now();
    State state = states.get(target);
    if (state == null
        || state == State.ENDED
        || template == null
        || !asked.parameters().requested().equals(template.parameters().requested())) {
      return;
    } else if (answer instanceof TargetMessage.JoinRefused refused) {
      dropped(target, now);
      followAlias(target, refused.alias());
    } else if (!(answer instanceof Refused refused)) {
      set(target, State.JOINED);
    } else if (refused.equals(Refused.NO_SUCH_DIALOG)) {
      set(target, State.ENDED);
    } else if (refused.retryAfter() == null) {
      dropped(target, now);
    } else if (state != State.JOINED) {
      unavailable.add(target);
      retryAt = DeadlineTimer.earlier(retryAt, now.plus(RETRY_UNAVAILABLE));
    }
  }

  private void followAlias(UserId target, UserId alias) {
    Consumer<UserId> forTarget = owner -> documentsChanged(target);
    context.documents().add(alias, forTarget);
    stopFollowing(aliases.put(target, () -> context.documents().remove(alias, forTarget)));
  }

  private static void stopFollowing(@Nullable Runnable alias) {
    if (alias != null) {
      alias.run();
    }
  }

  /** From any thread. */
  private void documentsChanged(UserId target) {
    feed.post(source -> askAgain(target));
    askSoon(target);
  }

  private void askSoon(UserId target) {
    Scheduler scheduler = context.notifier().scheduler();
    scheduler.runAt(
        scheduler.now().plus(RETRY_CHANGED),
        feed.executor().key(),
        () -> feed.post(source -> askAgain(target)));
  }

  private void askAgain(UserId target) {
    if (contains(target)) {
      toAsk.add(target);
    }
  }

  // What members say

  boolean contains(UserId target) {
    return states.containsKey(target);
  }

  private void dropped(UserId target, Instant now) {
    if (set(target, State.DROPPED) != State.DROPPED) {
      context.documents().add(target, listener);
      retryDroppedAt = DeadlineTimer.earlier(retryDroppedAt, now.plus(RETRY_DROPPED));
    }
    if (told.add(target)) {
      toldChanged = true;
      onDropped.accept(target);
    }
  }

  void left(UserId target, @Nullable EndCause abortedBy, Instant now) {
    if (abortedBy == null) {
      set(target, State.ENDED);
    } else {
      if (states.get(target) == State.JOINING) {
        told.remove(target); // It had come back, and a crash has lost that.
      }
      dropped(target, now);
    }
    if (abortedBy == EndCause.RULES) {
      askSoon(target); // They may have changed again meanwhile.
    }
  }

  /** Returns the state before. */
  private @Nullable State set(UserId target, @Nullable State next) {
    State before = next == null ? states.remove(target) : states.put(target, next);
    if (before != null) {
      counts.merge(before, -1, Integer::sum);
    }
    if (next != null) {
      counts.merge(next, 1, Integer::sum);
    }
    if (next != State.JOINING && next != State.DROPPED) {
      context.documents().remove(target, listener);
      stopFollowing(aliases.remove(target));
      unavailable.remove(target);
      toldChanged |= told.remove(target);
    }
    return before;
  }

  // Queries

  int joining() {
    return counts.getOrDefault(State.JOINING, 0);
  }

  int dropped() {
    return counts.getOrDefault(State.DROPPED, 0);
  }

  /** Whether a Target has yet to be asked, or to answer. One that is unavailable has answered. */
  boolean isAsking() {
    return asking > 0 || !toAsk.isEmpty();
  }

  boolean mayHaveEvents() {
    return joining() + counts.getOrDefault(State.JOINED, 0) > 0;
  }

  // Messages

  /** Has a member that found the log full hand its events over. */
  void pull(UserId target) {
    var unused = send(new TargetMessage.Pull(target, feed.record().dialog().id(), false));
  }

  private void stop(UserId target) {
    set(target, null);
    toAsk.remove(target);
    var unused = send(new TargetMessage.Stop(target, feed.record().dialog().id()));
  }

  private CompletableFuture<Message> send(TargetMessage.ToMember message) {
    return links.send(feed.executor().key(), message);
  }

  /** Without {@code forGood}, the members go on for the feed's next node. */
  void close(boolean forGood) {
    for (UserId target : List.copyOf(states.keySet())) {
      if (forGood) {
        stop(target);
      } else {
        set(target, null);
      }
    }
    if (!forGood) {
      links.close();
    }
  }
}
