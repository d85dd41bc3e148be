package org.locsip.console.me;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.console.api.ApiException;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.policy.Watcher;

/**
 * Where a subscriber is, and who watches. Of a subscription it has only who and how: its filter,
 * fences and list are the watcher's own, and may name other people.
 */
record Watchers(List<UserId> uris, @Nullable Fix fix, List<Row> watchers) {
  enum Way {
    DIRECT,
    LIST,
    APPLICATION
  }

  /** All the subscriptions of one watcher in one way. A watcher who is anonymous has no name. */
  record Row(@Nullable UserId name, Way way, Sight sees) {}

  /** What the rules show to one watcher now. */
  record Sight(boolean admitted, @Nullable Fix view) {
    private static final Comparator<Sight> BY_DETAIL =
        Comparator.comparing(Sight::admitted)
            .thenComparing(sight -> sight.view() != null)
            .thenComparingDouble(sight -> -sight.vagueness());

    static Sight of(Preview preview) {
      return new Sight(preview.admitted(), preview.view());
    }

    private double vagueness() {
      return view == null || view.shape() == null
          ? Double.MAX_VALUE
          : Uncertainty.horizontal(view.shape()).orElse(0);
    }
  }

  /** Where a watcher sees different things, as under two URIs, the finest is shown. */
  static Watchers of(Person me) {
    Map<String, Row> rows =
        me.reports().stream()
            .flatMap(Watchers::rows)
            .collect(
                Collectors.toMap(
                    row -> row.name() + " " + row.way(),
                    row -> row,
                    BinaryOperator.maxBy(Comparator.comparing(Row::sees, Sight.BY_DETAIL)),
                    TreeMap::new));
    return new Watchers(me.uris(), me.reports().get(0).fix(), List.copyOf(rows.values()));
  }

  static Sight preview(Person me, UserId watcher, Inspector inspector) {
    return me.uris().stream()
        .map(uri -> inspector.preview(uri, Watcher.of(watcher)))
        .map(answer -> Sight.of(ApiException.await(answer, "Your rules cannot be read")))
        .max(Sight.BY_DETAIL)
        .orElseThrow();
  }

  /** The watcher, and the other identities under which it openly subscribes. */
  static List<UserId> identitiesOf(UserId watcher, Person me) {
    Stream<UserId> known =
        me.reports().stream()
            .flatMap(report -> report.subscriptions().stream())
            .map(SubscriptionReport::watcher)
            .filter(each -> !each.anonymous() && each.identities().contains(watcher))
            .flatMap(each -> each.identities().stream());
    return Stream.concat(Stream.of(watcher), known).distinct().toList();
  }

  /** A range filter is not told apart, since that would reveal the filter. */
  private static Stream<Row> rows(TargetReport report) {
    return Stream.concat(
        report.subscriptions().stream().map(it -> row(it.watcher(), way(it), Sight.of(it.sees()))),
        report.rangeWatchers().stream()
            .map(it -> row(it.watcher(), Way.DIRECT, new Sight(true, it.view()))));
  }

  private static Row row(Watcher watcher, Way way, Sight sees) {
    Optional<UserId> name =
        watcher.identities().stream()
            .filter(identity -> !watcher.anonymous())
            .min(Comparator.comparing(UserId::uri));
    return new Row(name.orElse(null), way, sees);
  }

  private static Way way(SubscriptionReport subscription) {
    String list = subscription.list();
    if (list == null) {
      return Way.DIRECT;
    }
    return FeedRecord.isName(list) ? Way.APPLICATION : Way.LIST;
  }
}
