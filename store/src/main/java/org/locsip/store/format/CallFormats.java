package org.locsip.store.format;

import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.INTEGER;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.LocationFormats.FIX;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.ShapeFormats.POSITION;
import static org.locsip.store.format.SubscriptionFormats.CONTENT;
import static org.locsip.store.format.SubscriptionFormats.DIALOG_ID;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;
import static org.locsip.store.format.TargetFormats.SUBSCRIPTION;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.locsip.notifier.link.Call;
import org.locsip.notifier.saved.TargetRecord;

/** The calls between Targets and lists, when they are on two nodes. */
final class CallFormats {
  private static final Format<TargetRecord.Pair> PAIR = TargetFormats.pair(CONTENT);

  static final List<Type<?>> TYPES =
      List.of(
          type(
              60,
              Call.Poll.class,
              (it, out) -> out.put(1, SUBSCRIPTION, it.wanted()).put(2, it.latestOnly()),
              in -> new Call.Poll(in.get(1, SUBSCRIPTION), in.flag(2))),
          type(
              61,
              Call.Pull.class,
              (it, out) -> toMember(it, out).put(3, it.latestOnly()),
              in -> new Call.Pull(in.get(1, USER), in.get(2, DIALOG_ID), in.flag(3))),
          type(
              62,
              Call.Settle.class,
              (it, out) -> toMember(it, out).put(3, it.offer()).put(4, it.delivered()),
              in ->
                  new Call.Settle(in.get(1, USER), in.get(2, DIALOG_ID), in.number(3), in.flag(4))),
          type(
              63,
              Call.Resume.class,
              CallFormats::toMember,
              in -> new Call.Resume(in.get(1, USER), in.get(2, DIALOG_ID))),
          type(
              64,
              Call.Stop.class,
              CallFormats::toMember,
              in -> new Call.Stop(in.get(1, USER), in.get(2, DIALOG_ID))),
          type(
              65,
              Call.News.class,
              CallFormats::toList,
              in -> new Call.News(in.get(1, DIALOG_ID), in.get(2, USER))),
          type(
              66,
              Call.Offered.class,
              (it, out) ->
                  toList(it, out).put(3, it.offer()).put(4, ListFormats.INSTANCE, it.instance()),
              in ->
                  new Call.Offered(
                      in.get(1, DIALOG_ID),
                      in.get(2, USER),
                      in.number(3),
                      in.find(4, ListFormats.INSTANCE))),
          type(
              67,
              Call.Recall.class,
              CallFormats::toList,
              in -> new Call.Recall(in.get(1, DIALOG_ID), in.get(2, USER))),
          type(
              68,
              Call.Post.class,
              (it, out) ->
                  to(it, out)
                      .put(2, USER, it.home())
                      .put(3, it.subscription())
                      .put(4, WATCHER, it.watcher()),
              in ->
                  new Call.Post(
                      in.get(1, USER), in.get(2, USER), in.number(3), in.get(4, WATCHER))),
          type(
              69,
              Call.Dismiss.class,
              (it, out) -> to(it, out).put(2, USER, it.home()).put(3, it.subscription()),
              in -> new Call.Dismiss(in.get(1, USER), in.get(2, USER), in.number(3))),
          type(
              70,
              Call.Sighting.class,
              (it, out) ->
                  to(it, out)
                      .put(2, it.subscription())
                      .put(3, USER, it.other())
                      .put(4, FIX, it.fix())
                      .put(5, it.regranted()),
              in ->
                  new Call.Sighting(
                      in.get(1, USER), in.number(2), in.get(3, USER), in.find(4, FIX), in.flag(5))),
          type(
              71,
              Call.Claim.class,
              (it, out) -> to(it, out).put(2, USER, it.from()),
              in -> new Call.Claim(in.get(1, USER), in.get(2, USER))),
          type(
              72,
              Call.Share.class,
              (it, out) -> to(it, out).put(2, PAIR, it.pair()),
              in -> new Call.Share(in.get(1, USER), in.get(2, PAIR))),
          type(
              73,
              Call.Located.class,
              (it, out) ->
                  to(it, out)
                      .put(2, it.source())
                      .put(3, FIX, it.fix())
                      .put(4, DURATION, it.lifetime()),
              in ->
                  new Call.Located(
                      in.get(1, USER), in.text(2), in.get(3, FIX), in.get(4, DURATION))),
          type(74, Call.Confirm.class, CallFormats::to, in -> new Call.Confirm(in.get(1, USER))),
          type(75, Call.Inspect.class, CallFormats::to, in -> new Call.Inspect(in.get(1, USER))),
          type(
              76,
              Call.Try.class,
              (it, out) -> to(it, out).put(2, WATCHER, it.watcher()),
              in -> new Call.Try(in.get(1, USER), in.get(2, WATCHER))),
          type(
              77,
              Call.End.class,
              (it, out) -> to(it, out).put(2, it.subscription()),
              in -> new Call.End(in.get(1, USER), in.text(2))),
          type(
              78,
              Call.Withdraw.class,
              (it, out) -> to(it, out).putAll(2, Format.TEXT, it.sources()),
              in -> new Call.Withdraw(in.get(1, USER), in.all(2, Format.TEXT))),
          type(
              79,
              Call.ShareLandmarks.class,
              (it, out) ->
                  to(it, out)
                      .put(2, USER, it.from())
                      .putMap(3, INTEGER, POSITION, it.byRadius())
                      .put(4, INSTANT, it.fixTime()),
              in ->
                  new Call.ShareLandmarks(
                      in.get(1, USER),
                      in.get(2, USER),
                      in.map(3, INTEGER, POSITION),
                      in.get(4, INSTANT))));

  private CallFormats() {}

  private static <T> Type<T> type(
      int number, Class<T> of, BiConsumer<T, Out> write, Function<In, T> read) {
    return new Type<>(number, of, message(write, read));
  }

  private static Out to(Call call, Out out) {
    return out.put(1, USER, call.to());
  }

  private static Out toMember(Call.ToMember call, Out out) {
    return to(call, out).put(2, DIALOG_ID, call.list());
  }

  private static Out toList(Call.ToList call, Out out) {
    return out.put(1, DIALOG_ID, call.list()).put(2, USER, call.member());
  }
}
