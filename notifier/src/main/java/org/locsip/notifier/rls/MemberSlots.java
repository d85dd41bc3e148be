package org.locsip.notifier.rls;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Stored;

/** A list's members, and one entity tag over what the watcher has been sent of them all. */
final class MemberSlots {
  private final ListContext context;
  private final Function<FlattenedList.Member, MemberSlot> newSlot;
  private Map<UserId, MemberSlot> slots = new LinkedHashMap<>();
  private List<FlattenedList.Member> overLimit = List.of();

  /** The XOR of a keyed hash for each member, so that one can change without the others. */
  private BigInteger delivered = BigInteger.ZERO;

  private String listHash = "";

  MemberSlots(ListContext context, Function<FlattenedList.Member, MemberSlot> newSlot) {
    this.context = context;
    this.newSlot = newSlot;
  }

  Collection<MemberSlot> all() {
    return slots.values();
  }

  /** Those past the operator's limit. They are listed, with no instance (LOCSIP 5.1.3.1). */
  List<FlattenedList.Member> overLimit() {
    return overLimit;
  }

  /** Members that stay keep their feeds, and so their filters' memory. */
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
        next.put(member.id(), newSlot.apply(member));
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
      MemberSlot slot = slots.get(remote.member());
      if (slot == null || !slot.restore(remote, unclaimed)) {
        var unused = context.store().remove(remote.key());
      }
    }
    slots.values().forEach(slot -> slot.feed.resume(list));
  }

  void leave() {
    slots.values().forEach(MemberSlot::leave);
  }

  void removeAll() {
    for (MemberSlot slot : slots.values()) {
      delivered = delivered.xor(slot.deliveredHash);
      slot.remove();
    }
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
