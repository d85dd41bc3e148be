package org.locsip.notifier.list;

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
import org.locsip.notifier.dialog.Part;

/** A list's members, and one entity tag over what the watcher has been told of them all. */
final class Seats {
  private final Lists lists;
  private final Function<Roster.Member, Seat> seating;
  private Map<UserId, Seat> seats = new LinkedHashMap<>();
  private List<Roster.Member> unseated = List.of();

  /** The XOR of a keyed hash for each member, so that one can change without the others. */
  private BigInteger told = BigInteger.ZERO;

  private String frame = "";

  Seats(Lists lists, Function<Roster.Member, Seat> seating) {
    this.lists = lists;
    this.seating = seating;
  }

  Collection<Seat> all() {
    return seats.values();
  }

  /** Those past the operator's limit. They are listed, with no instance (LOCSIP 5.1.3.1). */
  List<Roster.Member> unseated() {
    return unseated;
  }

  /** Members that stay keep their feeds, and so their filters' memory. */
  void seat(Subject subject) {
    List<Roster.Member> members = subject.roster().members();
    int count = Math.min(members.size(), lists.policy().maxMembers());
    Map<UserId, Seat> next = new LinkedHashMap<>();
    for (Roster.Member member : members.subList(0, count)) {
      Seat seat = seats.get(member.id());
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
  void resume(ListSubscription list, List<FarMember> stored) {
    seat(list.subject());
    for (FarMember far : stored) {
      Seat seat = seats.get(far.member());
      if (seat == null || !seat.restore(far)) {
        var unused = lists.store().remove(far.key());
      }
    }
    seats.values().forEach(seat -> seat.feed.resume(list));
  }

  void leave() {
    seats.values().forEach(Seat::leave);
  }

  void dismissAll() {
    for (Seat seat : seats.values()) {
      told = told.xor(seat.toldHash);
      seat.dismiss();
    }
    seats = new LinkedHashMap<>();
  }

  /** The list's tag once these states are told. */
  String tagWith(Map<Seat, Instance> states) {
    BigInteger sum = told;
    for (Map.Entry<Seat, Instance> state : states.entrySet()) {
      sum = sum.xor(state.getKey().toldHash).xor(hash(state.getKey(), state.getValue()));
    }
    return hash(frame + sum.toString(Character.MAX_RADIX));
  }

  void markTold(Map<Seat, Instance> states, Instant now) {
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

  private BigInteger hash(Seat seat, Instance instance) {
    List<Object> fields = new ArrayList<>(List.of(seat.member.uri(), instance.state()));
    fields.add(instance.cause() + " " + instance.tag());
    return new BigInteger(1, hash(fields.toString()).getBytes(StandardCharsets.US_ASCII));
  }

  private String hash(String text) {
    return lists.tagOf(List.of(new Part("", null, text.getBytes(StandardCharsets.UTF_8))));
  }
}
