package org.locsip.store.format;

import static org.locsip.store.format.EventFormats.CROSSING;
import static org.locsip.store.format.EventFormats.QUEUE;
import static org.locsip.store.format.FilterFormats.FILTER_STATE;
import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.FLAG;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.INTEGER;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.FIX;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.SubscriptionFormats.PART;

import java.time.Instant;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BiFunction;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.notifier.model.LastDecision;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.View;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.UsageChanges;

/**
 * The formats of what refers to fixes, for one record. A Target's watchers refer to the same few
 * many times over, so each fix, content and view is written once in a table, and is one object
 * again when it is read.
 */
final class SharedFixes {
  /** Writes a record's own fields. */
  interface Writer<T> {
    void write(T value, Out out, SharedFixes shared);
  }

  private static final int FIXES = 15;
  private static final int CONTENTS = 14;
  private static final int VIEWS = 13;

  private static final Format<CivicLevel> CIVIC_LEVEL =
      oneOf(
          CivicLevel.NONE,
          CivicLevel.COUNTRY,
          CivicLevel.REGION,
          CivicLevel.CITY,
          CivicLevel.BUILDING,
          CivicLevel.FULL);

  private static final Format<UsageChanges> USAGE_CHANGES =
      Format.message(
          (it, out) ->
              out.put(1, FLAG, it.retransmissionAllowed())
                  .put(2, DURATION, it.retention())
                  .put(3, LocationFormats.NOTE, it.noteWell())
                  .put(4, FLAG, it.keepRuleReference()),
          in ->
              new UsageChanges(
                  in.find(1, FLAG),
                  in.find(2, DURATION),
                  in.find(3, LocationFormats.NOTE),
                  in.find(4, FLAG)));

  private static final Format<Grant> GRANT =
      Format.message(
          (it, out) ->
              out.put(1, it.unrestricted())
                  .put(2, CIVIC_LEVEL, it.civic())
                  .put(3, INTEGER, it.radiusMetres())
                  .put(4, USAGE_CHANGES, it.usage(), UsageChanges.NONE),
          in ->
              new Grant(
                  in.flag(1),
                  in.get(2, CIVIC_LEVEL),
                  in.find(3, INTEGER),
                  in.get(4, USAGE_CHANGES, UsageChanges.NONE)));

  private static final Format<LastDecision> DECISION =
      Format.message(
          (it, out) ->
              out.put(1, it.time().toEpochMilli())
                  .put(2, it.heldBy())
                  .putAll(3, COMMON_TEXT, it.reasons())
                  .put(4, it.refused())
                  .put(5, INSTANT, it.waitingSince()),
          in ->
              new LastDecision(
                  Instant.ofEpochMilli(in.number(1)),
                  in.find(2, COMMON_TEXT),
                  in.all(3, COMMON_TEXT),
                  in.flag(4),
                  in.find(5, INSTANT)));

  private static final Format<Pace> PACE =
      Format.message(
          (it, out) -> out.put(1, INSTANT, it.lastSent()).put(2, it.count()),
          in -> new Pace(in.get(1, INSTANT), in.real(2)));

  /** Values by their place. Writing finds them by identity, which costs no hashing of a polygon. */
  private static final class Table<T> {
    private final IdentityHashMap<T, Integer> places = new IdentityHashMap<>();
    private final List<T> values = new ArrayList<>();
    private final Format<T> reference = INTEGER.as(values::get, this::placeOf);

    private int placeOf(T value) {
      Integer known = places.putIfAbsent(value, values.size());
      if (known != null) {
        return known;
      }
      values.add(value);
      return values.size() - 1;
    }
  }

  private final Table<Fix> fixes = new Table<>();
  private final Table<LocationContent> contents = new Table<>();
  private final Table<View> views = new Table<>();
  final Format<Fix> fix = fixes.reference;

  final Format<LocationContent> content = contents.reference;
  final Format<View> view = views.reference;

  private final Format<LocationContent> contentEntry =
      Format.<LocationContent>message(
              (it, out) ->
                  out.put(1, fix, it.fix()).putAll(2, PART, it.attachments()).put(3, it.source()),
              in -> new LocationContent(in.find(1, fix), in.all(2, PART), in.find(3, COMMON_TEXT)))
          .sharing(LocationContent.UNKNOWN);

  private final Format<View> viewEntry =
      Format.<View>message(
              (it, out) ->
                  out.put(1, fix, it.source())
                      .put(2, GRANT, it.grant(), Grant.UNRESTRICTED)
                      .put(3, content, it.content()),
              in ->
                  new View(
                      in.find(1, fix), in.get(2, GRANT, Grant.UNRESTRICTED), in.get(3, content)))
          .sharing(View.NOTHING);

  final Format<Progress.State> state =
      Format.message(
          (it, out) ->
              out.put(1, view, it.view())
                  .put(2, content, it.content())
                  .put(3, FILTER_STATE, it.filterState(), FilterState.INITIAL)
                  .put(4, fix, it.lastSent())
                  .putAll(5, COMMON_TEXT, it.reasons())
                  // Field 6 is retired.
                  .putMap(7, TEXT, view, it.evidence())
                  .put(8, it.number())
                  .putAll(9, CROSSING, it.crossings()),
          in ->
              new Progress.State(
                  in.get(1, view),
                  in.get(2, content),
                  in.get(3, FILTER_STATE, FilterState.INITIAL),
                  in.find(4, fix),
                  in.all(5, COMMON_TEXT),
                  in.map(7, TEXT, view),
                  in.number(8),
                  in.all(9, CROSSING)));

  private final Format<Progress.Baseline> baseline =
      Format.message(
          (it, out) ->
              out.put(1, FILTER_STATE, it.state(), FilterState.INITIAL)
                  .put(2, fix, it.previous())
                  .put(3, fix, it.lastSent())
                  .put(4, content, it.shown())
                  .put(5, it.owesBetterFix())
                  .put(6, INSTANT, it.wakeAt())
                  .putMap(7, COMMON_TEXT, view, it.evidence()),
          in ->
              new Progress.Baseline(
                  in.get(1, FILTER_STATE, FilterState.INITIAL),
                  in.find(2, fix),
                  in.find(3, fix),
                  in.get(4, content),
                  in.flag(5),
                  in.find(6, INSTANT),
                  in.map(7, COMMON_TEXT, view)));

  final Format<Progress> progress =
      Format.message(
          (it, out) ->
              out.put(1, it.subscription())
                  .put(2, it.revision())
                  .put(3, it.owesNotify())
                  .put(4, view, it.evaluated())
                  .put(5, baseline, it.baseline())
                  .put(6, state, it.backlog().acknowledged())
                  .putAll(7, state, it.backlog().waiting())
                  .put(8, PACE, it.backlog().pace())
                  .putMap(9, USER, fix, it.others())
                  .put(10, QUEUE, it.backlog().queue(), QueueState.UNUSED)
                  .put(11, DECISION, it.decision()),
          in ->
              new Progress(
                  in.number(1),
                  in.number(2),
                  in.flag(3),
                  in.get(4, view),
                  in.get(5, baseline),
                  new Progress.Backlog(
                      in.find(6, state),
                      in.all(7, state),
                      in.find(8, PACE),
                      in.get(10, QUEUE, QueueState.UNUSED)),
                  in.map(9, USER, fix),
                  in.find(11, DECISION)));

  private SharedFixes() {}

  /** A record whose fields, numbered up to 12, refer to the tables that follow them. */
  static <T> Format<T> message(Writer<T> write, BiFunction<In, SharedFixes, T> read) {
    return Format.message(
        (it, out) -> {
          SharedFixes shared = new SharedFixes();
          write.write(it, out, shared);
          // In this order, since each table adds to the next.
          out.putAll(VIEWS, shared.viewEntry, shared.views.values)
              .putAll(CONTENTS, shared.contentEntry, shared.contents.values)
              .putAll(FIXES, FIX, shared.fixes.values);
        },
        in -> {
          SharedFixes shared = new SharedFixes();
          shared.fixes.values.addAll(in.all(FIXES, FIX));
          shared.contents.values.addAll(in.all(CONTENTS, shared.contentEntry));
          shared.views.values.addAll(in.all(VIEWS, shared.viewEntry));
          return read.apply(in, shared);
        });
  }
}
