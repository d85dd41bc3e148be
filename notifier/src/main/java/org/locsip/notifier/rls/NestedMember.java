package org.locsip.notifier.rls;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.backend.NotifyCause;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.model.Stored;

/**
 * A Target in a {@link NestedList}. It gives its source each state as a back-end subscription of
 * its own would.
 */
final class NestedMember {
  private final MemberSlot slot;

  /** See {@link ReceivedList#keeps}. */
  private List<String> path;

  /** The other server's id for the instance whose event numbers the source is following. */
  private @Nullable String instance;

  private @Nullable ReceivedNotify arriving;

  /** Each full state repeats why an instance was terminated. */
  private @Nullable String endedWith;

  NestedMember(MemberSlot slot) {
    this.slot = slot;
    path = List.of(slot.member.uri());
  }

  MemberSlot slot() {
    return slot;
  }

  RemoteMemberSource source() {
    return (RemoteMemberSource) slot.source;
  }

  List<String> path() {
    return path;
  }

  void restore(
      RemoteMemberRecord saved, RemoteMemberRecord.Nested place, Set<Stored.Key> unclaimed) {
    path = place.path();
    instance = place.instance();
    source().restore(saved, unclaimed);
  }

  void restartNumbers() {
    instance = null;
  }

  /** {@link #notified} or {@link #discarded} follows. */
  CompletionStage<Void> store(List<String> at, ReceivedList.Resource resource, NotifyCause cause) {
    ReceivedNotify state = resource.state();
    boolean isNew = !at.equals(path) || !resource.instance().equals(instance);
    arriving = state;
    if (!at.equals(path)) {
      path = at;
      instance = null;
    }
    if (!state.hasDocument()) {
      return CompletableFuture.completedStage(null);
    }
    instance = resource.instance();
    source()
        .nestIn(
            new RemoteMemberRecord.Nested(
                Objects.requireNonNull(slot.enclosing).member.id(), path, instance));
    return source().store(state, isNew ? NotifyCause.FIRST : cause);
  }

  void discarded() {
    arriving = null;
    source().discarded();
  }

  void notified() {
    ReceivedNotify state = Objects.requireNonNull(arriving);
    String endedBefore = endedWith;
    arriving = null;
    endedWith = state.endsForGood() ? state.cause() : null;
    if (slot.isRemoved()) {
      return;
    }
    if (state.hasDocument()) {
      source().notified(state);
    }
    if (endedWith != null && !endedWith.equals(endedBefore)) {
      source().ended(200, endedWith);
    } else if (endedWith == null && !state.hasDocument()) {
      source().interrupted(); // The other server has lost touch with it, and will try again.
    }
  }

  boolean narrowsWith(ReceivedNotify state) {
    return state.endsForGood()
        ? endedWith == null
        : state.hasDocument() && source().narrowsWith(state);
  }
}
