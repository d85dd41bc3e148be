package org.locsip.notifier.rls;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.BackEndListener;
import org.locsip.notifier.backend.NotifyCause;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Stored;

/**
 * Stands between a remote member's back-end subscription and its source, as the member may turn out
 * to be a list at another server (RFC 4662 4). Each Target in that list, at any depth, then becomes
 * a {@link NestedMember}, whose events are stored, numbered and withdrawn like any remote member's.
 * The member's own source keeps the dialog, and its document is {@link Rlmi#NESTED}.
 */
final class NestedList implements BackEndListener {

  /** A Target in a NOTIFY. The path is as for {@link ReceivedList#keeps}. */
  private record Leaf(List<String> path, ReceivedList.Resource resource) {
    String uri() {
      return path.get(path.size() - 1);
    }
  }

  private final ListContext context;
  private final MemberSlots slots;
  private final MemberSlot slot;
  private final Map<UserId, NestedMember> members = new LinkedHashMap<>(0);

  /** Those that the NOTIFY which is being stored has a state for. */
  private List<NestedMember> arriving = List.of();

  private @Nullable ListSubscription list;
  private boolean isList;
  private boolean membersChanged;

  /** Of the last RLMI in this dialog, or -1. */
  private long version = -1;

  NestedList(ListContext context, MemberSlots slots, MemberSlot slot) {
    this.context = context;
    this.slots = slots;
    this.slot = slot;
  }

  List<MemberSlot> members() {
    return members.values().stream().map(NestedMember::slot).toList();
  }

  /** Takes the parameters of the list that this one is in. */
  void agree(ListSubscription outer) {
    list = outer;
    members.values().forEach(member -> member.source().resume(outer));
  }

  /** False if it has no place here any more. */
  boolean restore(
      RemoteMemberRecord saved, RemoteMemberRecord.Nested place, Set<Stored.Key> unclaimed) {
    NestedMember member = add(new FlattenedList.Member(place.uri(), saved.member(), null));
    if (member != null) {
      member.restore(saved, place, unclaimed);
      isList = true;
    }
    return member != null;
  }

  private @Nullable NestedMember add(FlattenedList.Member entry) {
    MemberSlot added = slots.addNested(slot, entry);
    if (added == null) {
      return null;
    }
    NestedMember member = new NestedMember(added);
    members.put(entry.id(), member);
    if (list != null) {
      member.source().resume(list);
    }
    membersChanged = true;
    return member;
  }

  void remove(UserId id) {
    NestedMember member = members.remove(id);
    if (member != null) {
      slots.removeNested(member.slot());
      membersChanged = true;
    }
  }

  void removeAll() {
    List.copyOf(members.keySet()).forEach(this::remove);
  }

  // What the back-end subscription says

  @Override
  public void accepted() {
    own().accepted();
  }

  @Override
  public CompletionStage<Void> store(ReceivedNotify notify, NotifyCause cause) {
    ReceivedList received = notify.list();
    if (cause == NotifyCause.FIRST) {
      isList = false;
      version = -1;
      members.values().forEach(NestedMember::restartNumbers);
    }
    if (received == null) {
      return isList ? CompletableFuture.completedStage(null) : own().store(notify, cause);
    }
    List<CompletableFuture<Void>> writes = new ArrayList<>();
    arriving = new ArrayList<>();
    if (counts(notify, received)) {
      Map<UserId, Leaf> leaves = leavesOf(received);
      // Before any is added, so that those who have gone make room.
      List.copyOf(members.keySet()).stream()
          .filter(id -> !leaves.containsKey(id) && isGone(id, received))
          .forEach(this::remove);
      // A full state repeats every document, so only one that differs is news.
      NotifyCause forMembers = received.fullState() ? NotifyCause.REFRESH : NotifyCause.UNASKED;
      leaves.forEach(
          (id, leaf) -> {
            NestedMember member = memberFor(id, leaf);
            if (member != null) {
              arriving.add(member);
              writes.add(
                  member.store(leaf.path(), leaf.resource(), forMembers).toCompletableFuture());
            }
          });
    }
    return CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new));
  }

  /** RFC 4662 5.6.2: changes that are not newer than the last are discarded. */
  private boolean counts(ReceivedNotify notify, ReceivedList received) {
    return notify.hasDocument() && (received.fullState() || received.version() > version);
  }

  private boolean isGone(UserId id, ReceivedList received) {
    NestedMember member = members.get(id);
    return member != null && !received.keeps(member.path());
  }

  private @Nullable NestedMember memberFor(UserId id, Leaf leaf) {
    FlattenedList.Member entry = new FlattenedList.Member(leaf.uri(), id, leaf.resource().name());
    NestedMember known = members.get(id);
    if (known == null) {
      return add(entry);
    }
    membersChanged |= !entry.equals(known.slot().member);
    known.slot().member = entry;
    return known;
  }

  private Map<UserId, Leaf> leavesOf(ReceivedList received) {
    Map<UserId, Leaf> leaves = new LinkedHashMap<>();
    addLeaves(received, received, List.of(), leaves);
    return leaves;
  }

  /** Loops, duplicates and entries that name no user are dropped, as in a list of our own. */
  private void addLeaves(
      ReceivedList top, ReceivedList received, List<String> outer, Map<UserId, Leaf> leaves) {
    for (Map.Entry<String, ReceivedList.Resource> entry : received.resources().entrySet()) {
      List<String> path = new ArrayList<>(outer);
      path.add(entry.getKey());
      ReceivedList inner = entry.getValue().list();
      UserId id = context.policy().users().parse(entry.getKey()).orElse(null);
      if (id == null || (list != null && entry.getKey().equals(list.subject().uri()))) {
        continue;
      }
      if (inner != null) {
        addLeaves(top, inner, path, leaves);
      } else if (!isFollowedElsewhere(id, path, top)) {
        leaves.putIfAbsent(id, new Leaf(List.copyOf(path), entry.getValue()));
      }
    }
  }

  /** A Target may be in two inner lists. Each numbers its events, so only one is followed. */
  private boolean isFollowedElsewhere(UserId id, List<String> path, ReceivedList top) {
    NestedMember known = members.get(id);
    return known != null && !known.path().equals(path) && top.keeps(known.path());
  }

  @Override
  public void discarded() {
    arriving.forEach(NestedMember::discarded);
    arriving = List.of();
    own().discarded();
    reportMembers();
  }

  @Override
  public void notified(ReceivedNotify notify) {
    ReceivedList received = notify.list();
    arriving.forEach(NestedMember::notified);
    arriving = List.of();
    if (received != null && counts(notify, received)) {
      boolean hasMissed = !received.fullState() && received.version() != version + 1;
      version = received.version();
      isList = true;
      reportMembers();
      own().notified(notify.ofMember("active", null, Reason.SUBSCRIBE, null, Rlmi.NESTED));
      if (hasMissed) {
        own().refresh();
      }
    } else if (notify.state().equals("pending") || (received == null && !isList)) {
      if (notify.hasDocument() || notify.state().equals("pending")) {
        removeAll();
        reportMembers();
      }
      own().notified(notify);
    }
  }

  @Override
  public CompletionStage<Void> storeDialog(@Nullable StoredBackEndDialog dialog) {
    return own().storeDialog(dialog);
  }

  @Override
  public void interrupted() {
    members.values().forEach(member -> member.source().interrupted());
    own().interrupted();
  }

  /** Only a fetch ends with {@code timeout}, and its answer is yet to be sent. */
  @Override
  public void ended(int status, String cause) {
    if (!cause.equals("timeout")) {
      removeAll();
      reportMembers();
    }
    own().ended(status, cause);
  }

  /** For the answer to a fetch: whether this later NOTIFY shows less of one of its Targets. */
  boolean narrowsWith(ReceivedList received) {
    Map<UserId, Leaf> leaves = leavesOf(received);
    boolean narrows = false;
    for (Map.Entry<UserId, NestedMember> member : members.entrySet()) {
      Leaf leaf = leaves.get(member.getKey());
      narrows |=
          leaf == null
              ? isGone(member.getKey(), received)
              : member.getValue().narrowsWith(leaf.resource().state());
    }
    return narrows;
  }

  private void reportMembers() {
    if (membersChanged) {
      membersChanged = false;
      slot.membersChanged();
    }
  }

  private RemoteMemberSource own() {
    return (RemoteMemberSource) slot.source;
  }
}
