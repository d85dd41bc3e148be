package org.locsip.notifier.rls;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;

/** Makes a list's notifications from its batches, and counts their versions (RFC 4662 5.2). */
final class ListComposer {
  /** So that a NOTIFY with changes fits in a datagram. An encrypted document takes about 3 KB. */
  private static final int MAX_BATCH = 48;

  private static final int MAX_ENCRYPTED_BATCH = 16;

  private final long firstVersion;
  private long version;
  private boolean hasSentFullState;
  private boolean hasSentEncrypted;

  /** Whether the NOTIFY in flight has a body, and so uses up a version. */
  private boolean sendingBody;

  /** The members that it has as lists, each of which uses up a version of its own. */
  private Set<MemberSlot> sendingNested = Set.of();

  ListComposer(long firstVersion) {
    this.firstVersion = firstVersion;
    version = firstVersion;
  }

  /** The first body, and the first after a gap in the versions, is the full state. */
  boolean owesFullState(Subject subject) {
    return !hasSentFullState && subject.isList();
  }

  /**
   * How many members' changes go in one NOTIFY. Under a maximum rate, none can wait for the next.
   */
  int batchLimit(ListSubscription list) {
    if (list.rates().hasMaximum()) {
      return Integer.MAX_VALUE;
    }
    return list.encrypted() || hasSentEncrypted ? MAX_ENCRYPTED_BATCH : MAX_BATCH;
  }

  /** It leaves, or is retransmitted, only while no member has taken its state back. */
  Notification compose(
      Subject subject,
      NotifyBatch batch,
      Map<MemberSlot, Instance> states,
      List<FlattenedList.Member> overLimit,
      String tag,
      boolean bodiless,
      boolean last) {
    Instance only = subject.isList() ? null : states.values().iterator().next();
    List<Part> body = List.of();
    if (!bodiless) {
      body =
          only == null
              ? Rlmi.write(
                  subject, version, firstVersion, states, batch.isFull() ? overLimit : null)
              : only.body();
    }
    sendingNested = only == null ? Rlmi.nestedIn(states).keySet() : Set.of();
    hasSentEncrypted |= states.values().stream().anyMatch(Instance::encrypted);
    sendingBody = !body.isEmpty();
    boolean pending = only != null && only.state() == Instance.State.PENDING;
    Notification.Status ongoing =
        pending ? Notification.Status.PENDING : Notification.Status.ACTIVE;
    return new Notification(
        last ? Notification.Status.TERMINATED : ongoing,
        tag,
        reason(batch, only == null ? null : only.reason()),
        new Notification.Content(body, null, only != null && only.encrypted()),
        null,
        batch::isStillValid);
  }

  boolean isSendingBody() {
    return sendingBody;
  }

  void completed(Delivery delivery) {
    if (sendingBody && (delivery.wasAnswered() || delivery == Delivery.UNCERTAIN)) {
      version++;
      sendingNested.forEach(member -> member.nestedVersions++);
      // If the watcher may or may not have this version, a full state at the next suits both.
      hasSentFullState = delivery.wasAnswered();
    }
  }

  /** For one Target, its own server's triggers and sides go along with our reasons. */
  private static Reason reason(NotifyBatch batch, @Nullable Reason theirs) {
    if (!batch.isFull()) {
      return theirs == null ? Reason.of(Reason.UPDATE) : theirs;
    }
    List<String> causes = new ArrayList<>(batch.reasons);
    if (theirs != null && theirs.isTriggered()) {
      theirs.causes().stream().filter(it -> !causes.contains(it)).forEach(causes::add);
    }
    return theirs == null ? new Reason(causes, List.of()) : theirs.withCauses(causes);
  }
}
