package org.locsip.store.format;

import static org.locsip.store.format.Format.BYTES;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.LocationFormats.FIX;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.ShapeFormats.SHAPE;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;

import java.util.List;
import java.util.stream.Stream;
import org.locsip.notifier.dialog.SipStatus;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Relayed;

/**
 * What nodes send each other, but for the {@link TargetMessageFormats messages to Targets}, and
 * what they answer.
 */
final class MessageFormats {
  private static final Format<Preview> PREVIEW =
      message(
          (it, out) ->
              out.put(1, it.admitted()).putAll(2, TEXT, it.ruleIds()).put(3, FIX, it.view()),
          in -> new Preview(in.flag(1), in.all(2, TEXT), in.find(3, FIX)));

  private static final Format<SubscriptionReport.Fence> FENCE =
      message(
          (it, out) ->
              out.put(1, it.name())
                  .put(2, SHAPE, it.shape())
                  .put(3, ConditionFormats.SIDE, it.side()),
          in ->
              new SubscriptionReport.Fence(
                  in.text(1), in.get(2, SHAPE), in.get(3, ConditionFormats.SIDE)));

  private static final Format<SubscriptionReport> SUBSCRIPTION_REPORT =
      message(
          (it, out) ->
              out.put(1, it.id())
                  .put(2, WATCHER, it.watcher())
                  .put(3, it.list())
                  .put(4, INSTANT, it.expires())
                  .put(5, it.emergency())
                  .put(6, it.encrypted())
                  .putAll(7, FENCE, it.fences())
                  .put(8, PREVIEW, it.sees())
                  .put(9, it.decision())
                  .put(10, INSTANT, it.decided())
                  .put(11, INSTANT, it.notified())
                  .putAll(12, TEXT, it.reasons()),
          in ->
              new SubscriptionReport(
                  in.text(1),
                  in.get(2, WATCHER),
                  in.find(3, TEXT),
                  in.get(4, INSTANT),
                  in.flag(5),
                  in.flag(6),
                  in.all(7, FENCE),
                  in.get(8, PREVIEW),
                  in.text(9),
                  in.get(10, INSTANT),
                  in.find(11, INSTANT),
                  in.all(12, TEXT)));

  private static final Format<TargetReport> TARGET_REPORT =
      message(
          (it, out) ->
              out.put(1, USER, it.target())
                  .put(2, USER, it.alias())
                  .put(3, FIX, it.fix())
                  .putAll(4, SUBSCRIPTION_REPORT, it.subscriptions()),
          in ->
              new TargetReport(
                  in.get(1, USER),
                  in.find(2, USER),
                  in.find(3, FIX),
                  in.all(4, SUBSCRIPTION_REPORT)));

  private static final Format<DocumentChange> EDITED =
      message(
          (it, out) ->
              out.put(1, it.auid())
                  .put(2, USER, it.owner())
                  .put(3, it.name())
                  .put(4, it.previousEtag())
                  .put(5, it.newEtag()),
          in ->
              new DocumentChange(
                  in.text(1), in.get(2, USER), in.text(3), in.find(4, TEXT), in.find(5, TEXT)));

  private static final Format<Outcome.Subscribed> SUBSCRIBED =
      message(
          (it, out) -> out.put(1, DURATION, it.expires()).put(2, it.suppressed()),
          in -> new Outcome.Subscribed(in.get(1, DURATION), in.flag(2)));

  private static final Format<Outcome.Published> PUBLISHED =
      message(
          (it, out) -> out.put(1, DURATION, it.expires()).put(2, it.entityTag()).put(3, it.late()),
          in -> new Outcome.Published(in.get(1, DURATION), in.text(2), in.flag(3)));

  private static final Format<Outcome.Refused> REFUSED =
      message(
          (it, out) ->
              out.put(1, SipStatus.of(it.kind()))
                  .put(2, it.cause())
                  .put(3, DURATION, it.retryAfter()),
          in -> new Outcome.Refused(kindOf(in.integer(1)), in.text(2), in.find(3, DURATION)));

  private static final List<Type<?>> OWN =
      List.of(
          new Type<>(40, Message.Done.class, message((it, out) -> {}, in -> new Message.Done())),
          new Type<>(41, Relayed.class, BYTES.as(Relayed::new, Relayed::bytes)),
          new Type<>(42, DocumentChange.class, EDITED),
          new Type<>(43, Outcome.Subscribed.class, SUBSCRIBED),
          new Type<>(44, Outcome.Published.class, PUBLISHED),
          new Type<>(45, Outcome.Refused.class, REFUSED),
          new Type<>(46, Preview.class, PREVIEW),
          new Type<>(47, TargetReport.class, TARGET_REPORT));

  static final List<Type<?>> TYPES =
      Stream.concat(OWN.stream(), TargetMessageFormats.TYPES.stream()).toList();

  private MessageFormats() {}

  /** Between nodes, a kind of refusal is numbered by its SIP status. */
  private static Outcome.Refused.Kind kindOf(int status) {
    return Stream.of(Outcome.Refused.Kind.values())
        .filter(kind -> SipStatus.of(kind) == status)
        .findFirst()
        .orElse(Outcome.Refused.Kind.INTERNAL_ERROR);
  }
}
