package org.locsip.store.format;

import static org.locsip.store.format.EventFormats.KEY;
import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.INTEGER;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.ShapeFormats.POSITION;
import static org.locsip.store.format.SubscriptionFormats.DIALOG;
import static org.locsip.store.format.SubscriptionFormats.TERMS;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;

import java.util.List;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.model.View;

/** The records of a Target: its own, and one for each of its subscriptions. */
final class TargetFormats {
  static final Format<Subscription> SUBSCRIPTION =
      message(
          (it, out) ->
              out.put(1, it.number())
                  .put(2, DIALOG, it.dialog())
                  .put(3, USER, it.target())
                  .put(4, COMMON_TEXT, it.entity(), it.target().uri())
                  .put(5, WATCHER, it.watcher())
                  .put(6, it.bypassesRules())
                  .put(7, it.encrypted())
                  .put(8, USER, it.list())
                  .put(9, TERMS, it.parameters()),
          in -> {
            UserId target = in.get(3, USER);
            return new Subscription(
                in.number(1),
                in.get(2, DIALOG),
                target,
                in.get(4, COMMON_TEXT, target.uri()),
                in.get(5, WATCHER),
                in.flag(6),
                in.flag(7),
                in.find(8, USER),
                in.get(9, TERMS));
          });

  private static final Format<SubscriptionRecord> SUBSCRIPTION_RECORD =
      SharedFixes.message(
          (it, out, shared) ->
              out.put(1, SUBSCRIPTION, it.subscription()).put(2, shared.progress, it.progress()),
          (in, shared) ->
              new SubscriptionRecord(in.get(1, SUBSCRIPTION), in.find(2, shared.progress)));

  private static final Format<PairHold.Basis> BASIS =
      Format.oneOf(
          PairHold.Basis.PUBLICATION, PairHold.Basis.REGISTRATION, PairHold.Basis.OPERATOR);

  private static final Format<PairHold> HOLD =
      message(
          (it, out) -> out.put(1, BASIS, it.basis()).put(2, INSTANT, it.until()),
          in -> new PairHold(in.get(1, BASIS), in.get(2, INSTANT)));

  private static final Format<TargetRecord.FormerOwner> FORMER_OWNER =
      message(
          (it, out) -> out.put(1, USER, it.user()).put(2, INSTANT, it.until()),
          in -> new TargetRecord.FormerOwner(in.get(1, USER), in.get(2, INSTANT)));

  private static final Format<TargetRecord> TARGET_RECORD =
      SharedFixes.message(
          (it, out, shared) ->
              out.put(1, USER, it.target())
                  .put(2, INSTANT, it.since())
                  .putAll(3, publication(shared.content), it.publications())
                  .put(4, pair(shared.content), it.pair())
                  .putMap(5, INTEGER, POSITION, it.landmarks())
                  .putAll(6, shared.progress, it.progress())
                  .putAll(7, posted(shared.view), it.rangeWatches())
                  .put(8, USER, it.landmarksAlias())
                  .put(9, track(shared.fix), it.track())
                  .putAll(10, HOLD, it.holds())
                  .put(11, FORMER_OWNER, it.formerOwner()),
          (in, shared) ->
              new TargetRecord(
                  in.get(1, USER),
                  in.get(2, INSTANT),
                  in.all(3, publication(shared.content)),
                  in.find(4, pair(shared.content)),
                  in.all(10, HOLD),
                  in.find(11, FORMER_OWNER),
                  in.map(5, INTEGER, POSITION),
                  in.find(8, USER),
                  in.all(6, shared.progress),
                  in.all(7, posted(shared.view)),
                  in.find(9, track(shared.fix))));

  private static final Format<StoredEvent.Local> STORED_EVENT =
      SharedFixes.message(
          (it, out, shared) ->
              out.put(1, KEY, it.owner()).put(2, it.slot()).put(3, shared.state, it.event()),
          (in, shared) ->
              new StoredEvent.Local(in.get(1, KEY), in.number(2), in.get(3, shared.state)));

  static final List<Type<?>> TYPES =
      List.of(
          new Type<>(1, TargetRecord.class, TARGET_RECORD),
          new Type<>(2, SubscriptionRecord.class, SUBSCRIPTION_RECORD),
          new Type<>(3, StoredEvent.Local.class, STORED_EVENT));

  private TargetFormats() {}

  private static Format<Publication> publication(Format<LocationContent> content) {
    return message(
        (it, out) ->
            out.put(1, it.entityTag())
                .put(2, content, it.content())
                .put(3, INSTANT, it.expires())
                .put(4, USER, it.alias()),
        in ->
            new Publication(in.text(1), in.get(2, content), in.get(3, INSTANT), in.find(4, USER)));
  }

  private static Format<TargetRecord.TrackState> track(Format<Fix> fix) {
    Format<TargetRecord.TrackPoint> point =
        message(
            (it, out) -> out.put(1, fix, it.fix()).put(2, it.late()).put(3, it.source()),
            in -> new TargetRecord.TrackPoint(in.get(1, fix), in.flag(2), in.find(3, COMMON_TEXT)));
    return message(
        (it, out) -> out.put(1, INSTANT, it.forgottenUntil()).putAll(2, point, it.points()),
        in -> new TargetRecord.TrackState(in.get(1, INSTANT), in.all(2, point)));
  }

  private static Format<TargetRecord.Pair> pair(Format<LocationContent> content) {
    return message(
        (it, out) ->
            out.put(1, USER, it.alias())
                .put(2, content, it.newest())
                .put(3, INSTANT, it.heldUntil())
                .put(4, BASIS, it.heldBy()),
        in ->
            new TargetRecord.Pair(
                in.get(1, USER), in.get(2, content), in.find(3, INSTANT), in.find(4, BASIS)));
  }

  private static Format<TargetRecord.RangeWatchState> posted(Format<View> view) {
    return message(
        (it, out) ->
            out.put(1, USER, it.home())
                .put(2, it.subscription())
                .put(3, WATCHER, it.watcher())
                .put(4, view, it.shown())
                .putAll(5, view, it.unconfirmed()),
        in ->
            new TargetRecord.RangeWatchState(
                in.get(1, USER),
                in.number(2),
                in.get(3, WATCHER),
                in.get(4, view),
                in.all(5, view)));
  }
}
