package org.locsip.notifier.rls;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Part;

/** A list's members, and one entity tag over what the watcher has been told of them all. */
final class MemberSlots {
  private final Lists lists;
  private final Function<FlattenedList.Member, MemberSlot> seating;
  private Map<UserId, MemberSlot> seats = new LinkedHashMap<>();
  private List<FlattenedList.Member> unseated = List.of();

  /** The XOR of a keyed hash for each member, so that one can change without the others. */
  private BigInteger told = BigInteger.ZERO;

  private String frame = "";

  MemberSlots(Lists lists, Function<FlattenedList.Member, MemberSlot> seating) {
    this.lists = lists;
    this.seating = seating;
  }

  Collection<MemberSlot> all() {
    return seats.values();
  }

  /** Those past the operator's limit. They are listed, with no instance (LOCSIP 5.1.3.1). */
  List<FlattenedList.Member> unseated() {
    return unseated;
  }

  /** Members that stay keep their feeds, and so their filters' memory. */
  void seat(Subject subject) {
    List<FlattenedList.Member> members = subject.roster().members();
    int count = Math.min(members.size(), lists.policy().maxMembers());
    Map<UserId, MemberSlot> next = new LinkedHashMap<>();
    for (FlattenedList.Member member : members.subList(0, count)) {
      MemberSlot seat = seats.get(member.id());
      if (seat != null && seat.member.uri().equals(member.uri())) {
        seats.remove(member.id());
        seat.member = member;
        next.put(member.id(), seat);
      } else {
        next.put(member.id(), seating.apply(member));
      }
    }
    dismissAll();
    seats = next;
    unseated = members.subList(count, members.size());
    frame = hash(subject.uri() + subject.roster());
  }

  /** Goes on with a restored list's members. What is stored of any other is removed. */
  void resume(ListSubscription list, List<RemoteMemberRecord> stored) {
    seat(list.subject());
    for (RemoteMemberRecord far : stored) {
      MemberSlot seat = seats.get(far.member());
      if (seat == null || !seat.restore(far)) {
        var unused = lists.store().remove(far.key());
      }
    }
    seats.values().forEach(seat -> seat.feed.resume(list));
  }

  void leave() {
    seats.values().forEach(MemberSlot::leave);
  }

  void dismissAll() {
    for (MemberSlot seat : seats.values()) {
      told = told.xor(seat.toldHash);
      seat.dismiss();
    }
    seats = new LinkedHashMap<>();
  }

  /** The list's tag once these states are told. */
  String tagWith(Map<MemberSlot, Instance> states) {
    BigInteger sum = told;
    for (Map.Entry<MemberSlot, Instance> state : states.entrySet()) {
      sum = sum.xor(state.getKey().toldHash).xor(hash(state.getKey(), state.getValue()));
    }
    return hash(frame + sum.toString(Character.MAX_RADIX));
  }

  void markTold(Map<MemberSlot, Instance> states, Instant now) {
    states.forEach(
        (seat, instance) -> {
          if (!seat.isDismissed()) {
            told = told.xor(seat.toldHash);
            seat.toldHash = hash(seat, instance);
            seat.crossingTold = instance.isTriggered() ? now : null;
            told = told.xor(seat.toldHash);
          }
        });
  }

  private BigInteger hash(MemberSlot seat, Instance instance) {
    List<Object> fields = new ArrayList<>(List.of(seat.member.uri(), instance.state()));
    fields.add(instance.cause() + " " + instance.tag());
    return new BigInteger(1, hash(fields.toString()).getBytes(StandardCharsets.US_ASCII));
  }

  private String hash(String text) {
    return lists.tagOf(List.of(new Part("", null, text.getBytes(StandardCharsets.UTF_8))));
  }
}
