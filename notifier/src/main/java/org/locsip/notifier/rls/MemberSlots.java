package org.locsip.notifier.rls;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;

/** A list's members, and one entity tag over what the watcher has been sent of them all. */
final class MemberSlots {
  private final ListContext context;
  private final ShardKey key;
  private final MemberSlot.Listener listener;

  /** False where following a member that is a list might continue a loop (RFC 4662 7.4). */
  private final boolean followsLists;

  /** The Targets of members that are lists elsewhere. None is also in {@link #slots}. */
  private final Map<UserId, MemberSlot> nested = new HashMap<>(0);

  private Map<UserId, MemberSlot> slots = new LinkedHashMap<>();
  private List<FlattenedList.Member> overLimit = List.of();

  /** The XOR of a keyed hash for each member, so that one can change without the others. */
  private BigInteger delivered = BigInteger.ZERO;

  private String listHash = "";

  MemberSlots(
      ListContext context, ShardKey key, MemberSlot.Listener listener, boolean followsLists) {
    this.context = context;
    this.key = key;
    this.listener = listener;
    this.followsLists = followsLists;
  }

  private MemberSource sourceFor(MemberSlot slot, Subject subject) {
    UserId id = slot.member.id();
    if (context.policy().servesHere(id)) {
      return context.localTargets().memberSource(slot.member, slot);
    }
    NestedList asList =
        subject.isList() && followsLists ? new NestedList(context, this, slot) : null;
    return new RemoteMemberSource(context, key, slot, context.policy().routeTo(id), asList);
  }

  /** Null for a duplicate, and past the operator's limit or the memory budget. */
  @Nullable MemberSlot addNested(MemberSlot enclosing, FlattenedList.Member member) {
    MemoryBudget memory = context.notifier().memory();
    if (slots.containsKey(member.id())
        || nested.containsKey(member.id())
        || slots.size() + nested.size() >= context.policy().maxMembers()
        || !memory.admits(Demand.GROWTH, ListCost.NESTED_MEMBER)) {
      return null;
    }
    memory.add(ListCost.NESTED_MEMBER);
    MemberSlot slot =
        new MemberSlot(
            member,
            enclosing,
            listener,
            it -> new RemoteMemberSource(context, key, it, null, null));
    nested.put(member.id(), slot);
    return slot;
  }

  void removeNested(MemberSlot slot) {
    if (nested.remove(slot.member.id(), slot)) {
      context.notifier().memory().add(-ListCost.NESTED_MEMBER);
      remove(slot);
    }
  }

  private void remove(MemberSlot slot) {
    delivered = delivered.xor(slot.deliveredHash);
    slot.remove();
  }

  private static @Nullable NestedList listOf(@Nullable MemberSlot slot) {
    return slot == null ? null : slot.nestedList();
  }

  Collection<MemberSlot> all() {
    return slots.values();
  }

  /** Those past the operator's limit. They are listed, with no instance (LOCSIP 5.1.3.1). */
  List<FlattenedList.Member> overLimit() {
    return overLimit;
  }

  /** Members that stay keep their sources, and so their filters' memory. */
  void assign(Subject subject) {
    List<FlattenedList.Member> members = subject.list().members();
    int count = Math.min(members.size(), context.policy().maxMembers());
    Map<UserId, MemberSlot> next = new LinkedHashMap<>();
    for (FlattenedList.Member member : members.subList(0, count)) {
      MemberSlot slot = slots.get(member.id());
      if (slot != null && slot.member.uri().equals(member.uri())) {
        slots.remove(member.id());
        slot.member = member;
        next.put(member.id(), slot);
      } else {
        MemberSlot duplicate = nested.get(member.id());
        NestedList itsList = duplicate == null ? null : listOf(duplicate.enclosing);
        if (itsList != null) {
          itsList.remove(member.id());
        }
        next.put(member.id(), new MemberSlot(member, null, listener, it -> sourceFor(it, subject)));
      }
    }
    removeAll();
    slots = next;
    overLimit = members.subList(count, members.size());
    listHash = hash(subject.uri() + subject.list());
  }

  /** Goes on with a restored list's members. What is stored of any other is removed. */
  void resume(ListSubscription list, List<RemoteMemberRecord> stored, Set<Stored.Key> unclaimed) {
    assign(list.subject());
    for (RemoteMemberRecord remote : stored) {
      if (!restore(remote, unclaimed)) {
        var unused = context.store().remove(remote.key());
      }
    }
    slots.values().forEach(slot -> slot.source.resume(list));
  }

  private boolean restore(RemoteMemberRecord stored, Set<Stored.Key> unclaimed) {
    RemoteMemberRecord.Nested place = stored.nested();
    if (place == null) {
      MemberSlot slot = slots.get(stored.member());
      return slot != null && slot.restore(stored, unclaimed);
    }
    NestedList list = listOf(slots.get(place.list()));
    return list != null && list.restore(stored, place, unclaimed);
  }

  void leave() {
    slots.values().forEach(MemberSlot::leave);
    nested.values().forEach(MemberSlot::leave);
    context.notifier().memory().add(-ListCost.NESTED_MEMBER * nested.size());
    nested.clear();
  }

  void removeAll() {
    slots.values().forEach(this::remove);
    slots = new LinkedHashMap<>();
  }

  /** The list's tag once these states are delivered. */
  String tagWith(Map<MemberSlot, Instance> states) {
    BigInteger sum = delivered;
    for (Map.Entry<MemberSlot, Instance> state : states.entrySet()) {
      sum = sum.xor(state.getKey().deliveredHash).xor(hash(state.getKey(), state.getValue()));
    }
    return hash(listHash + sum.toString(Character.MAX_RADIX));
  }

  void markDelivered(Map<MemberSlot, Instance> states, Instant now) {
    states.forEach(
        (slot, instance) -> {
          if (!slot.isRemoved()) {
            delivered = delivered.xor(slot.deliveredHash);
            slot.deliveredHash = hash(slot, instance);
            slot.crossingDelivered = instance.isTriggered() ? now : null;
            delivered = delivered.xor(slot.deliveredHash);
          }
        });
  }

  private BigInteger hash(MemberSlot slot, Instance instance) {
    List<Object> fields = new ArrayList<>(List.of(slot.member.uri(), instance.state()));
    fields.add(instance.cause() + " " + instance.tag());
    return new BigInteger(1, hash(fields.toString()).getBytes(StandardCharsets.US_ASCII));
  }

  private String hash(String text) {
    return context.entityTag(List.of(new Part("", null, text.getBytes(StandardCharsets.UTF_8))));
  }
}
