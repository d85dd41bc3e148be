package org.locsip.store.format;

import static org.locsip.store.format.EventFormats.KEY;
import static org.locsip.store.format.Format.BYTES;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.SubscriptionFormats.SERVED_USER;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;

import java.util.List;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Chargeable.Kind;
import org.locsip.notifier.model.Outbox;
import org.locsip.notifier.model.OwedEnd;
import org.locsip.notifier.model.Stored;

/** A subscription's record, together with the charging events that are not yet in the spool. */
final class ChargingFormats {
  private static final Format<Kind> KIND =
      oneOf(Kind.SUBSCRIPTION, Kind.REFRESH, Kind.END, Kind.DELIVERY);

  private static final Format<Chargeable> EVENT =
      message(
          (it, out) ->
              out.put(1, it.id())
                  .put(2, KIND, it.kind())
                  .put(3, INSTANT, it.time())
                  .put(4, WATCHER, it.watcher())
                  .put(5, it.target())
                  .put(6, it.callId())
                  .put(7, it.chargingVector())
                  .put(8, DURATION, it.expires())
                  .put(9, it.possibleDuplicate())
                  .put(10, SERVED_USER, it.servedUser()),
          in ->
              new Chargeable(
                  in.text(1),
                  in.get(2, KIND),
                  in.get(3, INSTANT),
                  in.get(4, WATCHER),
                  in.text(5),
                  in.text(6),
                  in.find(7, TEXT),
                  in.find(10, SERVED_USER),
                  in.get(8, DURATION),
                  in.flag(9)));

  /** A record of any type, in the bytes that it would have by itself. */
  private static final Format<Stored> RECORD =
      BYTES.as(bytes -> (Stored) Formats.read(bytes), record -> Formats.write(record));

  private static final Format<Outbox> OUTBOX =
      message(
          (it, out) ->
              out.put(1, KEY, it.key()).put(2, RECORD, it.record()).putAll(3, EVENT, it.events()),
          in -> new Outbox(in.get(1, KEY), in.find(2, RECORD), in.all(3, EVENT)));

  private static final Format<OwedEnd> OWED_END =
      message(
          (it, out) -> out.put(1, KEY, it.subscription()).put(2, EVENT, it.end()),
          in -> new OwedEnd(in.get(1, KEY), in.get(2, EVENT)));

  static final List<Type<?>> TYPES =
      List.of(new Type<>(35, Outbox.class, OUTBOX), new Type<>(39, OwedEnd.class, OWED_END));

  private ChargingFormats() {}
}
