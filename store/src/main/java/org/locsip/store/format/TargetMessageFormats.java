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
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;

/** The messages between Targets and lists, when they are on two nodes. */
final class TargetMessageFormats {
  private static final Format<TargetRecord.Pair> PAIR = TargetFormats.pair(CONTENT);

  private static final Format<Delivery> DELIVERY =
      Format.oneOf(
          Delivery.SEND_AGAIN,
          Delivery.DELIVERED,
          Delivery.REFUSED,
          Delivery.DEFERRED,
          Delivery.UNCERTAIN,
          Delivery.GONE);

  static final List<Type<?>> TYPES =
      List.of(
          type(
              60,
              TargetMessage.SubscribeMember.class,
              (it, out) -> out.put(1, SUBSCRIPTION, it.wanted()).put(2, it.latestOnly()),
              in -> new TargetMessage.SubscribeMember(in.get(1, SUBSCRIPTION), in.flag(2))),
          type(
              61,
              TargetMessage.Pull.class,
              (it, out) -> toMember(it, out).put(3, it.latestOnly()),
              in -> new TargetMessage.Pull(in.get(1, USER), in.get(2, DIALOG_ID), in.flag(3))),
          type(
              62,
              TargetMessage.Settle.class,
              (it, out) ->
                  toMember(it, out)
                      .put(3, it.offer())
                      .put(4, DELIVERY, it.delivery(), Delivery.SEND_AGAIN),
              in ->
                  new TargetMessage.Settle(
                      in.get(1, USER),
                      in.get(2, DIALOG_ID),
                      in.number(3),
                      in.get(4, DELIVERY, Delivery.SEND_AGAIN))),
          type(
              63,
              TargetMessage.Resume.class,
              TargetMessageFormats::toMember,
              in -> new TargetMessage.Resume(in.get(1, USER), in.get(2, DIALOG_ID))),
          type(
              64,
              TargetMessage.Stop.class,
              TargetMessageFormats::toMember,
              in -> new TargetMessage.Stop(in.get(1, USER), in.get(2, DIALOG_ID))),
          type(
              65,
              TargetMessage.News.class,
              TargetMessageFormats::toList,
              in -> new TargetMessage.News(in.get(1, DIALOG_ID), in.get(2, USER))),
          type(
              66,
              TargetMessage.Offered.class,
              (it, out) ->
                  toList(it, out).put(3, it.offer()).put(4, ListFormats.INSTANCE, it.instance()),
              in ->
                  new TargetMessage.Offered(
                      in.get(1, DIALOG_ID),
                      in.get(2, USER),
                      in.number(3),
                      in.find(4, ListFormats.INSTANCE))),
          type(
              67,
              TargetMessage.Recall.class,
              TargetMessageFormats::toList,
              in -> new TargetMessage.Recall(in.get(1, DIALOG_ID), in.get(2, USER))),
          type(
              68,
              TargetMessage.WatchRange.class,
              (it, out) ->
                  to(it, out)
                      .put(2, USER, it.home())
                      .put(3, it.subscription())
                      .put(4, WATCHER, it.watcher()),
              in ->
                  new TargetMessage.WatchRange(
                      in.get(1, USER), in.get(2, USER), in.number(3), in.get(4, WATCHER))),
          type(
              69,
              TargetMessage.UnwatchRange.class,
              (it, out) -> to(it, out).put(2, USER, it.home()).put(3, it.subscription()),
              in -> new TargetMessage.UnwatchRange(in.get(1, USER), in.get(2, USER), in.number(3))),
          type(
              70,
              TargetMessage.RangeReport.class,
              (it, out) ->
                  to(it, out)
                      .put(2, it.subscription())
                      .put(3, USER, it.other())
                      .put(4, FIX, it.fix())
                      .put(5, it.grantChanged())
                      .put(6, it.afterGap()),
              in ->
                  new TargetMessage.RangeReport(
                      in.get(1, USER),
                      in.number(2),
                      in.get(3, USER),
                      in.find(4, FIX),
                      in.flag(5),
                      in.flag(6))),
          type(
              71,
              TargetMessage.ClaimAlias.class,
              (it, out) -> to(it, out).put(2, USER, it.from()),
              in -> new TargetMessage.ClaimAlias(in.get(1, USER), in.get(2, USER))),
          type(
              72,
              TargetMessage.AliasState.class,
              (it, out) -> to(it, out).put(2, PAIR, it.pair()),
              in -> new TargetMessage.AliasState(in.get(1, USER), in.get(2, PAIR))),
          type(
              73,
              TargetMessage.Located.class,
              (it, out) ->
                  to(it, out)
                      .put(2, it.source())
                      .put(3, FIX, it.fix())
                      .put(4, DURATION, it.lifetime()),
              in ->
                  new TargetMessage.Located(
                      in.get(1, USER), in.text(2), in.find(3, FIX), in.get(4, DURATION))),
          type(
              74,
              TargetMessage.ConfirmRules.class,
              TargetMessageFormats::to,
              in -> new TargetMessage.ConfirmRules(in.get(1, USER))),
          type(
              75,
              TargetMessage.Inspect.class,
              TargetMessageFormats::to,
              in -> new TargetMessage.Inspect(in.get(1, USER))),
          type(
              76,
              TargetMessage.PreviewView.class,
              (it, out) -> to(it, out).put(2, WATCHER, it.watcher()),
              in -> new TargetMessage.PreviewView(in.get(1, USER), in.get(2, WATCHER))),
          type(
              77,
              TargetMessage.Terminate.class,
              (it, out) -> to(it, out).put(2, it.subscription()),
              in -> new TargetMessage.Terminate(in.get(1, USER), in.text(2))),
          type(
              78,
              TargetMessage.Withdraw.class,
              (it, out) -> to(it, out).putAll(2, Format.TEXT, it.sources()).put(3, it.fromAlias()),
              in ->
                  new TargetMessage.Withdraw(in.get(1, USER), in.all(2, Format.TEXT), in.flag(3))),
          type(
              79,
              TargetMessage.ShareLandmarks.class,
              (it, out) ->
                  to(it, out)
                      .put(2, USER, it.from())
                      .putMap(3, INTEGER, POSITION, it.byRadius())
                      .put(4, INSTANT, it.fixTime()),
              in ->
                  new TargetMessage.ShareLandmarks(
                      in.get(1, USER),
                      in.get(2, USER),
                      in.map(3, INTEGER, POSITION),
                      in.get(4, INSTANT))));

  private TargetMessageFormats() {}

  private static <T> Type<T> type(
      int number, Class<T> of, BiConsumer<T, Out> write, Function<In, T> read) {
    return new Type<>(number, of, message(write, read));
  }

  private static Out to(TargetMessage.ToTarget message, Out out) {
    return out.put(1, USER, message.to());
  }

  private static Out toMember(TargetMessage.ToMember message, Out out) {
    return to(message, out).put(2, DIALOG_ID, message.list());
  }

  private static Out toList(TargetMessage.ToList message, Out out) {
    return out.put(1, DIALOG_ID, message.list()).put(2, USER, message.member());
  }
}
