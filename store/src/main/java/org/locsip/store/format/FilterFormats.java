package org.locsip.store.format;

import static org.locsip.store.format.ConditionFormats.CONDITION;
import static org.locsip.store.format.ConditionFormats.CONDITION_STATE;
import static org.locsip.store.format.Format.BYTES;
import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.LocationFormats.LOCATION_TYPE;
import static org.locsip.store.format.LocationFormats.USER;

import java.util.List;
import org.locsip.filters.Condition;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterScope;
import org.locsip.filters.FilterSet;
import org.locsip.filters.FilterState;
import org.locsip.filters.Forwarding;
import org.locsip.filters.InstalledFilters;
import org.locsip.filters.TypeSelection;

/** A subscription's filters, and what they remember. */
final class FilterFormats {

  /** A set of up to this many triggers takes little more heap than sharing it would. */
  private static final int FEW_TRIGGERS = 2;

  private static final WeakInterner<FilterSet, FilterSet> LARGE = new WeakInterner<>();

  private static final Format<TypeSelection> SELECTION =
      message(
          (it, out) -> out.putAll(1, LOCATION_TYPE, it.types()).put(2, it.exact()),
          in -> new TypeSelection(in.all(1, LOCATION_TYPE), in.flag(2)));

  private static final Format<List<Condition>> TRIGGER = CONDITION.list();

  static final Format<Filter> FILTER =
      message(
          (it, out) ->
              out.putAll(1, TRIGGER, it.triggers())
                  .put(2, SELECTION, it.selection(), TypeSelection.ANY),
          in -> new Filter(in.all(1, TRIGGER), in.get(2, SELECTION, TypeSelection.ANY)));

  private static final Format<FilterScope.User> FOR_USER =
      USER.as(FilterScope.User::new, FilterScope.User::user);

  private static final Format<FilterScope.Phone> FOR_PHONE =
      message(
          (it, out) -> out.put(1, FOR_USER, it.ifLocal()).put(2, FOR_USER, it.otherwise()),
          in -> new FilterScope.Phone(in.get(1, FOR_USER), in.get(2, FOR_USER)));

  private static final Format<FilterScope> SCOPE =
      anyOf(
          FilterScope.class,
          new Type<>(1, FilterScope.User.class, FOR_USER),
          new Type<>(2, FilterScope.Phone.class, FOR_PHONE),
          new Type<>(
              3,
              FilterScope.Domain.class,
              COMMON_TEXT.as(FilterScope.Domain::new, FilterScope.Domain::name)),
          new Type<>(
              4,
              FilterScope.Subscribed.class,
              message((it, out) -> {}, in -> new FilterScope.Subscribed())));

  static final Format<FilterSet> FILTER_SET =
      installed(FILTER).as(FilterFormats::filterSet, FilterSet::installed).sharing(FilterSet.EMPTY);

  private static final Format<Forwarding.Document> FORWARDED =
      message(
          (it, out) -> out.put(1, it.contentType()).put(2, BYTES, it.content()),
          in -> new Forwarding.Document(in.get(1, COMMON_TEXT), in.get(2, BYTES)));

  static final Format<Forwarding> FORWARDING =
      installed(FORWARDED).as(Forwarding::new, Forwarding::installed).sharing(Forwarding.NONE);

  static final Format<FilterState> FILTER_STATE =
      CONDITION_STATE.list().as(FilterState::shared, FilterState::states);

  private FilterFormats() {}

  private static FilterSet filterSet(InstalledFilters<Filter> filters) {
    FilterSet set = new FilterSet(filters);
    int triggers = 0;
    for (InstalledFilters.Entry<Filter> entry : filters.entries()) {
      triggers += Math.max(1, entry.filter().triggers().size());
    }
    return triggers > FEW_TRIGGERS ? LARGE.get(set, same -> same) : set;
  }

  private static <T> Format<InstalledFilters<T>> installed(Format<T> filter) {
    Format<InstalledFilters.Entry<T>> entry =
        message(
            (it, out) ->
                out.put(1, it.id())
                    .put(2, SCOPE, it.scope(), FilterScope.SUBSCRIBED)
                    .put(3, it.enabled())
                    .put(4, filter, it.filter()),
            in ->
                new InstalledFilters.Entry<>(
                    in.get(1, COMMON_TEXT),
                    in.get(2, SCOPE, FilterScope.SUBSCRIBED),
                    in.flag(3),
                    in.get(4, filter)));
    return entry.list().as(InstalledFilters::new, InstalledFilters::entries);
  }
}
