package org.locsip.store.format;

import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.message;

import org.locsip.filters.FenceCrossing;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;

/** The parts of waiting events that a Target's records and a list's have in common. */
final class EventFormats {

  static final Format<FenceCrossing> CROSSING =
      message(
          (it, out) ->
              out.put(1, it.fence())
                  .put(2, it.entered())
                  .put(3, INSTANT, it.time())
                  .put(4, DURATION, it.stayed())
                  .put(5, it.late()),
          in ->
              new FenceCrossing(
                  in.get(1, COMMON_TEXT),
                  in.flag(2),
                  in.get(3, INSTANT),
                  in.find(4, DURATION),
                  in.flag(5)));

  static final Format<Event> EVENT =
      message(
          (it, out) -> out.put(1, it.number()).put(2, it.gap()).putAll(3, CROSSING, it.crossings()),
          in -> new Event(in.number(1), in.number(2), in.all(3, CROSSING)));

  static final Format<QueueState> QUEUE =
      message(
          (it, out) ->
              out.put(1, it.last())
                  .put(2, it.delivered())
                  .put(3, it.committed())
                  .put(4, it.front())
                  .put(5, it.slots().first())
                  .put(6, it.slots().end())
                  .put(7, it.slots().firstCurrent()),
          in ->
              new QueueState(
                  in.number(1),
                  in.number(2),
                  in.number(3),
                  in.integer(4),
                  new QueueState.Slots(in.number(5), in.number(6), in.number(7))));

  static final Format<Stored.Key> KEY =
      message(
          (it, out) -> out.put(1, it.home().text()).put(2, it.name()),
          in -> new Stored.Key(new ShardKey(in.text(1)), in.text(2)));

  private EventFormats() {}
}
