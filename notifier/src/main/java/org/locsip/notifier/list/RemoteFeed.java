package org.locsip.notifier.list;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.BackEnd;
import org.locsip.notifier.backend.Interest;
import org.locsip.notifier.backend.Report;
import org.locsip.notifier.dialog.Part;

/**
 * A member that another server serves, through a back-end subscription. That server applies rules,
 * QoS and filter, and its documents pass through untouched (LOCSIP 6.2).
 */
final class RemoteFeed implements Feed, BackEnd.Listener {
  private static final int MAX_WAITING = 16;

  private final Lists lists;
  private final UserId thread;
  private final Roster.Member member;
  private final Interest.@Nullable Route route;
  private final Listener listener;

  private final Deque<Instance> waiting = new ArrayDeque<>(1);

  /** The sender's thread reads it too, to see if an offer still stands. */
  private volatile Instance latest = Instance.PENDING;

  private @Nullable BackEnd backEnd;
  private @Nullable Instant requested;
  private boolean connected;
  private boolean polled;

  /** Without a route, the member is one that cannot be reached. */
  RemoteFeed(
      Lists lists,
      UserId thread,
      Roster.Member member,
      Interest.@Nullable Route route,
      Listener listener) {
    this.lists = lists;
    this.thread = thread;
    this.member = member;
    this.route = route;
    this.listener = listener;
  }

  @Override
  public void poll(ListSubscription list) {
    boolean first = requested == null;
    boolean renewed = !list.terms().requested().equals(requested);
    requested = list.terms().requested();
    polled = true;
    List<Part> documents = list.documents().forMember(member.id(), list.subject().id());
    if (route == null) {
      take(Instance.terminated(404, "noresource"));
    } else if (backEnd == null && (first || (renewed && !list.isFetch()))) {
      connected = true;
      latest = Instance.PENDING;
      backEnd = lists.backEnds().open(thread, interest(route, list, documents), this);
    } else if (backEnd != null && connected && waiting.isEmpty()) {
      backEnd.refresh(documents);
    } else {
      if (backEnd != null) {
        backEnd.refresh(documents);
      }
      offerNow();
    }
  }

  /** The other server has been slow, so the list goes on with what is known. */
  Instance lastKnown() {
    polled = false;
    return latest.state() == Instance.State.ACTIVE
        ? Instance.active(latest.tag(), null, latest.body())
        : latest;
  }

  private Interest interest(Interest.Route via, ListSubscription list, List<Part> documents) {
    boolean related = !list.subject().isList() && list.terms().acceptsRelated();
    return new Interest(
        via,
        member.uri(),
        "presence",
        related ? "application/pidf+xml, multipart/related" : "application/pidf+xml",
        list.watcher(),
        list.dialog().priority(),
        list.maxForwards(),
        list.isFetch(),
        documents);
  }

  @Override
  public void pull() {
    if (waiting.isEmpty()) {
      listener.offer(null);
    } else {
      offerNow();
    }
  }

  private void offerNow() {
    if (listener.wantsLatestOnly()) {
      collapse(1);
    }
    Instance next = waiting.isEmpty() ? lastKnown() : waiting.removeFirst();
    polled = false;
    listener.offer(new Offer(next, () -> stillStands(next), delivered -> settle(next, delivered)));
  }

  /** No location is passed on once the member's own server has ended the subscription. */
  private boolean stillStands(Instance offered) {
    return offered.body().isEmpty() || latest.state() != Instance.State.TERMINATED;
  }

  private void settle(Instance offered, boolean delivered) {
    // A later state stands in for one that comes back, unless that is a crossing.
    if (!delivered && stillStands(offered) && (waiting.isEmpty() || offered.isTriggered())) {
      waiting.addFirst(offered);
    }
    if (!waiting.isEmpty()) {
      listener.hasNews();
    }
  }

  @Override
  public void resume(ListSubscription list) {}

  @Override
  public void leave() {}

  @Override
  public void stop() {
    if (backEnd != null) {
      backEnd.stop();
    }
  }

  @Override
  public void accepted() {
    connected = true;
    listener.accepted();
  }

  @Override
  public void reported(Report report) {
    if (report.state().equals("pending")) {
      take(Instance.PENDING);
    } else if (!report.body().isEmpty() && !"rejected".equals(report.cause())) {
      String tag = lists.tagOf(report.body());
      String reason = report.reason();
      // A routine refresh of ours is news only if the document has changed. Then it must be told,
      // whatever the filter, as the other server now measures movement from it.
      boolean routine = !polled && (reason == null || reason.matches("subscribe(;.*)?"));
      if (!routine) {
        take(Instance.active(tag, reason, report.body()));
      } else if (!tag.equals(latest.tag()) || reason == null) {
        String update = reason == null ? null : reason.replaceFirst("subscribe", "update");
        take(Instance.active(tag, update, report.body()));
      }
    }
  }

  @Override
  public void interrupted() {
    connected = false;
    if (polled || latest.state() != Instance.State.PENDING) {
      take(Instance.PENDING);
    }
  }

  /** A fetch that has had its answer is complete, not terminated. */
  @Override
  public void ended(int status, String cause) {
    backEnd = null;
    if (!cause.equals("timeout") || latest.state() != Instance.State.ACTIVE) {
      waiting.clear();
      take(Instance.terminated(status, cause));
    }
  }

  private void take(Instance next) {
    latest = next;
    Instance last = waiting.peekLast();
    if (last != null && !last.isTriggered()) {
      waiting.removeLast();
    }
    waiting.addLast(next);
    collapse(listener.wantsLatestOnly() ? 1 : MAX_WAITING);
    if (polled) {
      offerNow();
    } else {
      listener.hasNews();
    }
  }

  /** The last state takes the place of those before it, and is told for their reasons too. */
  private void collapse(int size) {
    while (waiting.size() > size) {
      Instance last = waiting.removeLast();
      String earlier = waiting.removeLast().reason();
      String reason = last.reason();
      if (earlier == null || reason == null) {
        waiting.addLast(last);
      } else {
        String own = reason.split(";", 2)[0];
        String all =
            Stream.of((earlier.split(";", 2)[0] + "+" + own).split("\\+"))
                .distinct()
                .collect(Collectors.joining("+"));
        waiting.addLast(
            Instance.active(last.tag(), all + reason.substring(own.length()), last.body()));
      }
    }
  }
}
