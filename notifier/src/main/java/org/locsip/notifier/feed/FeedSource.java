package org.locsip.notifier.feed;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.EventSource;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.PendingSubscribe;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.ListEditFollower;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.MessageLinks;
import org.locsip.notifier.targets.NotifierContext;

/**
 * One feed, as the source of its subscription. Its notifications are pages of its {@link FeedLog},
 * for its webhook or for a reader who waits. A page is confirmed by its Targets, numbered and
 * stored, in that order, just before it leaves.
 */
final class FeedSource implements EventSource {
  private static final int MAX_READERS = 16;
  private static final Duration GRACE = Duration.ofMillis(500);
  private static final Duration RETRY = MessageLinks.RETRY;

  /** A Target that waits for its rules must not hold up the others. */
  private static final Duration CONFIRM_TIMEOUT = Duration.ofSeconds(1);

  /** Events are looked at this often for their retention. */
  private static final Duration EXPIRY_INTERVAL = Duration.ofMinutes(5);

  /** A webhook has so long to take the last event of a geofence that somebody has ended. */
  private static final Duration DELETED_RETENTION = Duration.ofMinutes(10);

  private record Reader(FeedMessage.Read asked, Instant until, Consumer<Message> reply) {}

  /** A request that is answered once the members have. */
  private record Waiter(Instant until, Runnable answer) {}

  /** The page that is being made or sent. Its reader is null for the webhook. */
  private static final class Page {
    final @Nullable Reader reader;
    final Confirmation confirmation;
    @Nullable List<FeedEvent> events;

    Page(@Nullable Reader reader, Confirmation confirmation) {
      this.reader = reader;
      this.confirmation = confirmation;
    }
  }

  private final NotifierSubscription<FeedRecord, FeedSource> feed;
  private final FeedContext context;
  private final MessageLinks links;
  private final FeedLog log;
  private final FeedMembers members;
  private final FeedIntake intake;
  private final ListEditFollower edits;
  private final Consumer<UserId> listListener;
  private final List<Reader> readers = new ArrayList<>(1);
  private final List<Waiter> waiters = new ArrayList<>(0);
  private @Nullable Page page;
  private Instant pageNotBefore = Instant.MIN;
  private Instant expireAt = Instant.MIN;
  private boolean saidEnded;

  FeedSource(NotifierSubscription<FeedRecord, FeedSource> feed, FeedContext context) {
    this.feed = feed;
    this.context = context;
    NotifierContext notifier = context.notifier();
    links = new MessageLinks(notifier.scheduler(), notifier.cluster());
    log = new FeedLog(feed.record(), context.store(), notifier.memory());
    members = new FeedMembers(feed, context, links, this::dropped);
    intake = new FeedIntake(feed, context.store(), log, members::pull);
    edits =
        new ListEditFollower(
            context.fetcher(), context.lists().pollLists(), feed.executor(), this::listFetched);
    listListener = owner -> feed.post(FeedSource::fetchList);
  }

  @Override
  public void started(PendingSubscribe request) {
    feed.activate();
    follow();
    request.accept(false);
  }

  void restore(@Nullable FeedCursor cursor, List<FeedSegment> segments) {
    log.restore(cursor, segments);
    saidEnded = log.hasEnded() || isOver();
    follow();
    if (isOver()) {
      members.close(true);
    }
    fetchList();
  }

  void change(FeedRecord next, Consumer<Outcome> reply) {
    refresh(next, Duration.between(now(), next.endsAt()), reply);
  }

  void delete(Consumer<Message> reply) {
    refresh(
        record(),
        Duration.ZERO,
        outcome -> reply.accept(outcome instanceof Refused ? outcome : Message.DONE));
  }

  /** Ends a feed with a geofence. It is gone once its webhook has taken that last event. */
  void end(FeedEvent.Type last, Consumer<Message> reply) {
    log.end(last, now());
    var unused =
        log.save(feed.executor())
            .whenComplete(
                (done, failure) -> {
                  reply.accept(failure == null ? Message.DONE : Refused.NOT_STORED);
                  if (failure == null) {
                    feed.post(source -> members.close(true));
                  }
                });
  }

  /** Whether it lasts only to deliver the last events of its geofence. */
  boolean isOver() {
    return log.lifecycle().phase() == FeedLifecycle.Phase.ENDED;
  }

  private @Nullable Instant givesUpAt() {
    FeedEvent last = log.lifecycle().lastEvent();
    if (last == null) {
      return isOver() ? Instant.EPOCH : null;
    }
    boolean wasAsked =
        last.type() == FeedEvent.Type.DELETED || last.type() == FeedEvent.Type.TERMINATED;
    return last.time().plus(wasAsked ? DELETED_RETENTION : context.retention());
  }

  private void refresh(FeedRecord next, Duration lifetime, Consumer<Outcome> reply) {
    Dialog dialog = record().dialog();
    feed.refresh(
        new RefreshRequest(
            dialog.id(), dialog.remoteSequence() + 1, dialog.event(), null, next.watcher()),
        lifetime,
        reply,
        (source, request) ->
            feed.commit(
                request,
                current -> next,
                () -> {
                  if (page != null) {
                    page.confirmation.close(); // It was made for the earlier sink and batch.
                  }
                  follow();
                  request.accept(false);
                }));
  }

  /** Answers an accepted request with the feed, once its Targets have answered. */
  Consumer<Outcome> describing(Consumer<Message> reply) {
    return outcome -> {
      if (outcome instanceof Refused || feed.state().isFinal()) {
        reply.accept(outcome instanceof Refused ? outcome : describe(true));
      } else {
        waiters.add(
            new Waiter(now().plus(FeedMessage.MAX_WAIT), () -> reply.accept(describe(true))));
      }
    };
  }

  private void follow() {
    members.follow();
    intake.drop(target -> !members.contains(target));
    if (record().members().list() != null) {
      context.documents().add(record().owner(), listListener);
    }
  }

  private void fetchList() {
    String list = record().members().list();
    if (list != null) {
      edits.fetch(list, record().owner());
    }
  }

  /** A list that is gone has no members, and may come back. */
  private void listFetched(Optional<FlattenedList> found) {
    String list = record().members().list();
    FeedMessage.Members next =
        new FeedMessage.Members(found.map(FlattenedList::ids).orElse(List.of()), list);
    if (list != null && !feed.state().isOver() && !next.equals(record().members())) {
      feed.commit(
          current -> current.with(next),
          stored -> {
            if (stored) {
              follow();
            } else {
              edits.fetchLater();
            }
          });
    }
  }

  FeedMessage.Feed describe(boolean withTargets) {
    FeedMessage.Members all = record().members();
    return new FeedMessage.Feed(
        record().id(),
        withTargets ? all : new FeedMessage.Members(List.of(), all.list()),
        record().settings(),
        all.targets().size(),
        members.joining(),
        members.dropped(),
        log.acknowledged(),
        log.undelivered(causeOfWait()));
  }

  private String causeOfWait() {
    int failures = feed.transmitter().failures();
    if (record().settings().webhook() == null) {
      return "the application has not read and acknowledged them";
    }
    return failures == 0
        ? "the webhook has not answered"
        : "the webhook fails (" + failures + (failures == 1 ? " attempt)" : " attempts)");
  }

  // What members say

  void receive(TargetMessage.ToFeed message, Consumer<Message> reply) {
    UserId member = message.member();
    if (!members.contains(member)) {
      reply.accept(Refused.NO_SUCH_DIALOG);
    } else if (message instanceof TargetMessage.Append append) {
      intake.add(append, reply);
    } else {
      if (page != null) {
        page.confirmation.recall(member);
      }
      if (message instanceof TargetMessage.LeaveFeed left) {
        if (left.abortedBy() == EndCause.OPERATOR && record().settings().geofence() != null) {
          log.withdraw(member);
          end(FeedEvent.Type.TERMINATED, reply);
          return;
        }
        members.left(member, left.abortedBy(), now());
      }
      reply.accept(Message.DONE);
    }
  }

  private void dropped(UserId target) {
    log.withdraw(target);
    intake.add(FeedEvent.of(FeedEvent.Type.DROPPED, target, now()));
  }

  // Reading

  void read(FeedMessage.Read asked, Consumer<Message> reply) {
    if (record().settings().webhook() != null) {
      reply.accept(new Refused(Refused.Kind.MALFORMED, "its events go to its webhook"));
    } else if (readers.size() >= MAX_READERS) {
      reply.accept(Refused.QUEUE_FULL);
    } else {
      Duration longest = Collections.min(List.of(asked.longest(), FeedMessage.MAX_WAIT));
      readers.add(new Reader(asked, now().plus(longest), reply));
      acknowledge(asked.acknowledged());
    }
  }

  private void acknowledge(long id) {
    if (id > log.acknowledged()) {
      boolean hadEnded = log.hasEnded();
      log.acknowledge(id);
      intake.acknowledged(now());
      if (hadEnded && !log.hasEnded()) {
        feed.finish(EndCause.EXPIRED);
      } else if (log.isEmpty()) {
        var unused = log.save(feed.executor()); // Otherwise the next page's write does.
      }
    }
  }

  @Override
  public void advance(Instant now) {
    if (DeadlineTimer.isDue(givesUpAt(), now)) {
      feed.finish();
      return;
    }
    members.advance(now);
    if (DeadlineTimer.isDue(edits.dueAt(), now)) {
      fetchList();
    }
    if (!saidEnded && !members.mayHaveEvents() && DeadlineTimer.isDue(endsAt(), now)) {
      saidEnded = true;
      intake.add(FeedEvent.of(FeedEvent.Type.ENDED, null, now));
    }
    if (!log.isEmpty() && DeadlineTimer.isDue(expireAt, now)) {
      expireAt = now.plus(EXPIRY_INTERVAL);
      if (log.expire(now.minus(context.retention()))) {
        var unused = log.save(feed.executor());
      }
    }
    intake.advance(now);
    if (intake.hasStoredOwn()) {
      members.saveDropped(now);
    }
    for (Waiter waiter : List.copyOf(waiters)) {
      if (!members.isAsking() || DeadlineTimer.isDue(waiter.until(), now)) {
        waiters.remove(waiter);
        waiter.answer().run();
      }
    }
    for (Reader reader : List.copyOf(readers)) {
      boolean mayGetAny =
          record().settings().webhook() == null
              && log.hasAfter(reader.asked().after())
              && !now.isBefore(pageNotBefore);
      // An empty page should mean that nothing waits, not that it is on its way from its Target.
      Instant until = intake.expectsMore(now) ? reader.until().plus(GRACE) : reader.until();
      if (!mayGetAny && DeadlineTimer.isDue(until, now)) {
        answer(reader, new FeedMessage.Page(List.of()));
      }
    }
  }

  private void answer(Reader reader, Message answer) {
    if (readers.remove(reader)) {
      reader.reply().accept(answer);
    }
  }

  private @Nullable Instant endsAt() {
    return record().settings().expires();
  }

  @Override
  public @Nullable Instant nextDeadline(Instant now) {
    return Stream.concat(
            Stream.of(
                members.nextDeadline(),
                members.saveAt(),
                intake.nextDeadline(),
                edits.dueAt(),
                endsAt(),
                givesUpAt(),
                log.isEmpty() ? null : expireAt),
            Stream.concat(
                readers.stream().flatMap(it -> Stream.of(it.until(), it.until().plus(GRACE))),
                waiters.stream().map(Waiter::until)))
        .filter(deadline -> deadline != null && deadline.isAfter(now))
        .min(Comparator.naturalOrder())
        .orElse(null);
  }

  // Pages

  @Override
  public @Nullable Instant nextEventAt(Instant now) {
    if (page != null) {
      return page.events == null ? null : now;
    }
    boolean isWanted =
        record().settings().webhook() == null ? nextReader() != null : !log.isEmpty();
    return isWanted ? pageNotBefore : null;
  }

  private @Nullable Reader nextReader() {
    return readers.stream().filter(it -> log.hasAfter(it.asked().after())).findFirst().orElse(null);
  }

  @Override
  public @Nullable Notification take(Instant now) {
    Page ready = page;
    if (ready == null || ready.events == null) {
      gather();
      return null;
    }
    Fix any =
        ready.events.stream()
            .flatMap(event -> Stream.ofNullable(event.location()))
            .findFirst()
            .orElse(null);
    return new Notification(
        Notification.Status.ACTIVE,
        null,
        null,
        Notification.Content.of(ready.events, any, Evidence.NONE),
        null,
        ready.confirmation::stands);
  }

  private void gather() {
    FeedSettings.Webhook webhook = record().settings().webhook();
    Reader reader = webhook == null ? Objects.requireNonNull(nextReader()) : null;
    long after = reader == null ? log.acknowledged() : reader.asked().after();
    int wanted = reader == null ? Objects.requireNonNull(webhook).batch() : reader.asked().limit();
    int limit = Math.max(1, Math.min(wanted, FeedMessage.MAX_PAGE));
    Page next =
        new Page(reader, new Confirmation(log.candidates(after, limit), context.documents()));
    page = next;
    CompletableFuture<Void> answered = next.confirmation.ask(record(), links);
    DeadlineTimer timeout = feed.executor().timerOutOfTurn(() -> answered.complete(null));
    timeout.fireBy(now().plus(CONFIRM_TIMEOUT));
    var unused =
        answered.thenRun(
            () ->
                feed.post(
                    source -> {
                      timeout.cancel();
                      number(next, after, limit);
                    }));
  }

  private void number(Page next, long after, int limit) {
    if (!next.confirmation.stands()) {
      closePage();
      return;
    }
    List<FeedEvent> events = log.page(after, limit, next.confirmation.granted(), now());
    boolean storesEnd = isOver();
    var unused =
        log.save(feed.executor())
            .whenComplete(
                (done, failure) ->
                    feed.post(
                        source -> {
                          if (storesEnd && failure == null) {
                            members.close(true);
                          }
                          stored(next, events, failure == null);
                        }));
  }

  private void stored(Page next, List<FeedEvent> events, boolean isStored) {
    if (isStored && !events.isEmpty()) {
      next.events = events;
      return;
    }
    closePage();
    if (!isStored || !next.confirmation.isComplete()) {
      pageNotBefore = now().plus(RETRY);
    }
    if (!isStored && next.reader != null) {
      answer(next.reader, Refused.NOT_STORED);
    }
  }

  @Override
  public void completed(Delivery delivery, Instant now) {
    Page sent = Objects.requireNonNull(page);
    List<FeedEvent> events = Objects.requireNonNull(sent.events);
    boolean stands = sent.confirmation.stands();
    closePage();
    if (delivery == Delivery.DELIVERED && sent.reader == null) {
      acknowledge(events.get(events.size() - 1).id());
    } else if (delivery == Delivery.DELIVERED && sent.reader != null && stands) {
      answer(sent.reader, new FeedMessage.Page(events));
    }
  }

  private void closePage() {
    if (page != null) {
      page.confirmation.close();
    }
    page = null;
  }

  // Personal data

  /** Events are only counted: under a number, some may be those of its former owner. */
  List<Holdings.Watching> holdingsOf(Set<UserId> person) {
    FeedRecord record = record();
    List<Holdings.Watching> found = new ArrayList<>();
    if (person.contains(record.owner())) {
      found.add(
          new Holdings.Watching(Holdings.Kind.FEED, record.name(), record.watcher(), endsAt()));
    }
    for (UserId target : person) {
      int events = log.countOf(target);
      if (events > 0) {
        found.add(
            new Holdings.Watching(
                Holdings.Kind.FEED,
                target,
                record.watcher(),
                record.name(),
                endsAt(),
                events,
                List.of()));
      }
    }
    return found;
  }

  void erase(Erased erased, boolean graceful) {
    FeedRecord record = record();
    boolean ends = record.endsWith(erased);
    if (ends && (!graceful || erased.covers(record.watcher(), record.agreed()))) {
      feed.finish(EndCause.OPERATOR);
      return;
    }
    // The application is still to learn that a stored list's member has been dropped.
    Predicate<FeedSegment.Entry> stays =
        entry -> record.members().list() != null && entry.event().type() == FeedEvent.Type.DROPPED;
    Predicate<UserId> isErased = target -> erased.covers(target, record.agreed());
    Set<UserId> withEvents = log.erase(stays.negate().and(entry -> entry.isErased(erased)));
    if (page != null) {
      withEvents.forEach(page.confirmation::recall);
    }
    if (log.forgetUnmatched(isErased) || !withEvents.isEmpty()) {
      var unused = log.save(feed.executor());
    }
    FeedRecord rest = record.without(erased);
    if (ends) {
      end(FeedEvent.Type.TERMINATED, answer -> {});
    } else if (!rest.equals(record)) {
      feed.amend(rest);
      follow();
    }
  }

  // The end

  /** It is deleted, or its last events have gone unread. */
  @Override
  public void expired(Instant now) {
    feed.finish();
  }

  @Override
  public void abort(TerminationReason reason) {
    feed.finish(Objects.requireNonNull(reason.cause()));
  }

  @Override
  public void finished() {
    close(true);
  }

  @Override
  public void released(boolean resumesElsewhere) {
    close(false);
  }

  private void close(boolean forGood) {
    List.copyOf(readers)
        .forEach(it -> answer(it, forGood ? Refused.NO_SUCH_DIALOG : Refused.MOVED));
    waiters.forEach(waiter -> waiter.answer().run());
    context.documents().remove(record().owner(), listListener);
    if (page != null) {
      page.confirmation.close();
    }
    edits.stop();
    intake.close();
    members.close(forGood);
    log.close(forGood);
  }

  FeedRecord record() {
    return feed.record();
  }

  private Instant now() {
    return feed.executor().now();
  }
}
