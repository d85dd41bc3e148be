package org.locsip.store.format;

import static org.locsip.store.format.EventFormats.CROSSING;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.NUMBER;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.SubscriptionFormats.DIALOG;
import static org.locsip.store.format.SubscriptionFormats.QOS;
import static org.locsip.store.format.SubscriptionFormats.RATES;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;

import java.util.List;
import org.locsip.notifier.feed.FeedCursor;
import org.locsip.notifier.feed.FeedLifecycle;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.feed.FeedSegment;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Rates;
import org.locsip.qos.Qos;

/** The records of an application's subscription. */
final class FeedFormats {
  private static final Format<FeedSettings.Webhook> WEBHOOK =
      message(
          (it, out) -> out.put(1, it.url()).put(2, it.secret()).put(3, it.batch()),
          in -> new FeedSettings.Webhook(in.text(1), in.text(2), in.integer(3)));

  private static final Format<FeedEvent.Type> EVENT_TYPE =
      oneOf(
          FeedEvent.Type.ENTERED,
          FeedEvent.Type.EXITED,
          FeedEvent.Type.LOCATED,
          FeedEvent.Type.UNKNOWN,
          FeedEvent.Type.DROPPED,
          FeedEvent.Type.GAP,
          FeedEvent.Type.ENDED,
          FeedEvent.Type.STARTED,
          FeedEvent.Type.RESUMED,
          FeedEvent.Type.LIMIT_REACHED,
          FeedEvent.Type.DELETED,
          FeedEvent.Type.TERMINATED);

  private static final Format<FeedSettings.Geofence> GEOFENCE =
      message(
          (it, out) ->
              out.put(1, ConditionFormats.REGION, it.region())
                  .put(2, EVENT_TYPE, it.reports())
                  .put(3, it.initialEvent())
                  .put(4, it.maxEvents()),
          in ->
              new FeedSettings.Geofence(
                  in.get(1, ConditionFormats.REGION),
                  in.get(2, EVENT_TYPE),
                  in.flag(3),
                  in.number(4)));

  private static final Format<FeedLifecycle.Phase> PHASE =
      oneOf(
          FeedLifecycle.Phase.NEW,
          FeedLifecycle.Phase.ACTIVE,
          FeedLifecycle.Phase.INACTIVE,
          FeedLifecycle.Phase.ENDED);

  private static final Format<FeedEvent> OWN_EVENT =
      message(
          (it, out) -> out.put(1, EVENT_TYPE, it.type()).put(2, INSTANT, it.time()),
          in -> FeedEvent.of(in.get(1, EVENT_TYPE), null, in.get(2, INSTANT)));

  private static final Format<FeedLifecycle> LIFECYCLE =
      message(
          (it, out) ->
              out.put(1, PHASE, it.phase())
                  .put(2, it.located())
                  .put(3, it.reported())
                  .putAll(4, OWN_EVENT, it.own()),
          in ->
              new FeedLifecycle(in.get(1, PHASE), in.flag(2), in.number(3), in.all(4, OWN_EVENT)));

  static final Format<FeedSettings> SETTINGS =
      message(
          (it, out) ->
              out.put(1, FilterFormats.FILTER, it.filter())
                  .put(2, QOS, it.qos(), Qos.NONE)
                  .put(3, RATES, it.rates(), Rates.NONE)
                  .put(4, INSTANT, it.expires())
                  .put(5, WEBHOOK, it.webhook())
                  .put(6, it.description())
                  .put(7, GEOFENCE, it.geofence()),
          in ->
              new FeedSettings(
                  in.get(1, FilterFormats.FILTER),
                  in.get(2, QOS, Qos.NONE),
                  in.get(3, RATES, Rates.NONE),
                  in.find(4, INSTANT),
                  in.find(5, WEBHOOK),
                  in.text(6),
                  in.find(7, GEOFENCE)));

  private static final Format<FeedRecord> FEED =
      message(
          (it, out) ->
              out.put(1, DIALOG, it.dialog())
                  .put(2, it.application())
                  .put(3, WATCHER, it.watcher())
                  .putAll(4, USER, it.members().targets())
                  .put(5, it.members().list())
                  .put(6, SETTINGS, it.settings())
                  .put(7, INSTANT, it.agreed())
                  .put(8, INSTANT, it.expires())
                  .putAll(9, USER, it.dropped()),
          in ->
              new FeedRecord(
                  in.get(1, DIALOG),
                  in.text(2),
                  in.get(3, WATCHER),
                  new FeedMessage.Members(in.all(4, USER), in.find(5, TEXT)),
                  in.get(6, SETTINGS),
                  in.get(7, INSTANT),
                  in.get(8, INSTANT),
                  in.all(9, USER)));

  private static final Format<FeedCursor> CURSOR =
      message(
          (it, out) ->
              out.put(1, it.feed())
                  .put(2, it.acknowledged())
                  .putAll(3, NUMBER, it.numbered())
                  .putAll(4, NUMBER, it.unnumbered())
                  .put(5, it.nextSlot())
                  .put(6, it.owesGap())
                  .putAll(7, TEXT, it.unmatched())
                  .put(8, LIFECYCLE, it.lifecycle(), FeedLifecycle.NEW),
          in ->
              new FeedCursor(
                  in.text(1),
                  in.number(2),
                  in.all(3, NUMBER),
                  in.all(4, NUMBER),
                  in.number(5),
                  in.flag(6),
                  in.all(7, TEXT),
                  in.get(8, LIFECYCLE, FeedLifecycle.NEW)));

  private static final Format<FeedSegment> SEGMENT =
      SharedFixes.message(
          (it, out, shared) -> out.put(1, it.feed()).putAll(2, entry(shared), it.entries()),
          (in, shared) -> new FeedSegment(in.text(1), in.all(2, entry(shared))));

  /** In a message between nodes. */
  static final Format<Evidence> EVIDENCE =
      SharedFixes.message(
          (it, out, shared) -> out.put(1, evidence(shared), it),
          (in, shared) -> in.get(1, evidence(shared)));

  static final List<Type<?>> TYPES =
      List.of(
          new Type<>(25, FeedRecord.class, FEED),
          new Type<>(26, FeedCursor.class, CURSOR),
          new Type<>(27, FeedSegment.class, SEGMENT));

  private FeedFormats() {}

  private static Format<Evidence> evidence(SharedFixes shared) {
    return message(
        (it, out) ->
            out.put(1, it.subscription()).put(2, it.number()).putAll(3, shared.view, it.views()),
        in -> new Evidence(in.number(1), in.number(2), in.all(3, shared.view)));
  }

  private static Format<FeedSegment.Entry> entry(SharedFixes shared) {
    Format<Evidence> evidence = evidence(shared);
    return message(
        (it, out) ->
            out.put(1, it.slot())
                .put(2, INSTANT, it.since())
                .put(3, evidence, it.evidence())
                .put(4, EVENT_TYPE, it.event().type())
                .put(5, USER, it.event().target())
                .put(6, INSTANT, it.event().time())
                .put(7, shared.fix, it.event().location())
                .put(8, CROSSING, it.event().crossing())
                .put(9, it.event().lost())
                .putAll(10, TEXT, it.event().foundIn()),
        in ->
            new FeedSegment.Entry(
                in.number(1),
                in.get(2, INSTANT),
                new FeedEvent(
                    0,
                    in.get(4, EVENT_TYPE),
                    in.find(5, USER),
                    in.get(6, INSTANT),
                    in.find(7, shared.fix),
                    in.find(8, CROSSING),
                    in.number(9),
                    in.all(10, TEXT)),
                in.get(3, evidence)));
  }
}
