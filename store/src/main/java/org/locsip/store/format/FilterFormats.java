package org.locsip.store.format;

import static org.locsip.store.format.ConditionFormats.CONDITION;
import static org.locsip.store.format.Format.BYTES;
import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.REAL;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.LOCATION_TYPE;
import static org.locsip.store.format.LocationFormats.USER;

import java.util.List;
import org.locsip.filters.Condition;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterSet;
import org.locsip.filters.FilterState;
import org.locsip.filters.Forwarding;
import org.locsip.filters.Installed;
import org.locsip.filters.Memory;
import org.locsip.filters.Scope;
import org.locsip.filters.Selection;
import org.locsip.filters.Side;

/** A subscription's filters, and what they remember. */
final class FilterFormats {

  /** A set of up to this many triggers takes little more heap than sharing it would. */
  private static final int FEW_TRIGGERS = 2;

  private static final WeakInterner<FilterSet, FilterSet> LARGE = new WeakInterner<>();

  private static final Format<Selection> SELECTION =
      message(
          (it, out) -> out.putAll(1, LOCATION_TYPE, it.types()).put(2, it.exact()),
          in -> new Selection(in.all(1, LOCATION_TYPE), in.flag(2)));

  private static final Format<List<Condition>> TRIGGER = CONDITION.list();

  static final Format<Filter> FILTER =
      message(
          (it, out) ->
              out.putAll(1, TRIGGER, it.triggers())
                  .put(2, SELECTION, it.selection(), Selection.ANY),
          in -> new Filter(in.all(1, TRIGGER), in.get(2, SELECTION, Selection.ANY)));

  private static final Format<Scope.User> FOR_USER = USER.as(Scope.User::new, Scope.User::user);

  private static final Format<Scope.Phone> FOR_PHONE =
      message(
          (it, out) -> out.put(1, FOR_USER, it.ifLocal()).put(2, FOR_USER, it.otherwise()),
          in -> new Scope.Phone(in.get(1, FOR_USER), in.get(2, FOR_USER)));

  /** {@link Scope#SUBSCRIBED} is stored as none. */
  private static final Format<Scope> SCOPE =
      anyOf(
          new Type<>(1, Scope.User.class, FOR_USER),
          new Type<>(2, Scope.Phone.class, FOR_PHONE),
          new Type<>(3, Scope.Domain.class, COMMON_TEXT.as(Scope.Domain::new, Scope.Domain::name)));

  static final Format<FilterSet> FILTER_SET =
      installed(FILTER).as(FilterFormats::filterSet, FilterSet::installed).sharing(FilterSet.EMPTY);

  private static final Format<Forwarding.Document> FORWARDED =
      message(
          (it, out) -> out.put(1, it.contentType()).put(2, BYTES, it.content()),
          in -> new Forwarding.Document(in.get(1, COMMON_TEXT), in.get(2, BYTES)));

  static final Format<Forwarding> FORWARDING =
      installed(FORWARDED).as(Forwarding::new, Forwarding::installed).sharing(Forwarding.NONE);

  static final Format<Side> SIDE = oneOf(Side.INSIDE, Side.OUTSIDE, Side.UNDECIDED);

  private static final Format<Memory.Fence> FENCE =
      message(
          (it, out) ->
              out.put(1, SIDE, it.side())
                  .put(2, it.located())
                  .put(3, INSTANT, it.dwellingSince())
                  .put(4, it.untold()),
          in -> new Memory.Fence(in.get(1, SIDE), in.flag(2), in.find(3, INSTANT), in.flag(4)));

  private static final Format<Memory.Truth> TRUTH =
      message(
          (it, out) -> out.put(1, it.holds()).put(2, it.untold()),
          in -> new Memory.Truth(in.flag(1), in.flag(2)));

  private static final Format<Memory.Value> VALUE =
      message(
          (it, out) -> out.put(1, it.atFrom()).put(2, it.atTo()),
          in -> new Memory.Value(in.flag(1), in.flag(2)));

  private static final Format<Memory> MEMORY =
      anyOf(
          new Type<>(1, Memory.Blank.class, message((it, out) -> {}, in -> Memory.Blank.INSTANCE)),
          new Type<>(2, Memory.Fence.class, FENCE),
          new Type<>(3, Memory.Truth.class, TRUTH),
          new Type<>(4, Memory.Value.class, VALUE),
          new Type<>(
              5, Memory.Altitude.class, REAL.as(Memory.Altitude::new, Memory.Altitude::metres)));

  static final Format<FilterState> FILTER_STATE =
      MEMORY.list().as(FilterState::shared, FilterState::memories);

  private FilterFormats() {}

  private static FilterSet filterSet(Installed<Filter> filters) {
    FilterSet set = new FilterSet(filters);
    int triggers = 0;
    for (Installed.Entry<Filter> entry : filters.entries()) {
      triggers += Math.max(1, entry.filter().triggers().size());
    }
    return triggers > FEW_TRIGGERS ? LARGE.get(set, same -> same) : set;
  }

  private static <T> Format<Installed<T>> installed(Format<T> filter) {
    Format<Installed.Entry<T>> entry =
        message(
            (it, out) ->
                out.put(1, it.id())
                    .put(2, SCOPE, it.scope(), Scope.SUBSCRIBED)
                    .put(3, it.enabled())
                    .put(4, filter, it.filter()),
            in ->
                new Installed.Entry<>(
                    in.get(1, COMMON_TEXT),
                    in.get(2, SCOPE, Scope.SUBSCRIBED),
                    in.flag(3),
                    in.get(4, filter)));
    return entry.list().as(Installed::new, Installed::entries);
  }
}
