package org.locsip.store.format;

import static org.locsip.store.format.FilterFormats.FILTER_SET;
import static org.locsip.store.format.Format.BYTES;
import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.REAL;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.LOCATION_TYPE;
import static org.locsip.store.format.LocationFormats.USER;

import java.util.Set;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Rates.Parameter;
import org.locsip.notifier.model.ServedUser;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.policy.Watcher;
import org.locsip.qos.CivicElement;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;
import org.locsip.qos.Qos.QosClass;

/** What subscriptions of every kind are made of. */
final class SubscriptionFormats {

  static final Format<Part> PART =
      message(
          (it, out) ->
              out.put(1, it.contentType()).put(2, it.contentId()).put(3, BYTES, it.content()),
          in -> new Part(in.get(1, COMMON_TEXT), in.find(2, TEXT), in.get(3, BYTES)));

  static final Format<DialogId> DIALOG_ID =
      message(
          (it, out) -> out.put(1, it.callId()).put(2, it.localTag()).put(3, it.remoteTag()),
          in -> new DialogId(in.text(1), in.text(2), in.text(3)));

  static final Format<ServedUser> SERVED_USER =
      message(
          (it, out) -> out.put(1, it.uri()).put(2, it.originating()),
          in -> new ServedUser(in.get(1, COMMON_TEXT), in.flag(2)));

  static final Format<Dialog> DIALOG =
      message(
          (it, out) ->
              out.put(1, DIALOG_ID, it.id())
                  .put(2, it.local())
                  .put(3, it.remote())
                  .put(4, it.remoteTarget())
                  .putAll(5, TEXT, it.routeSet())
                  .put(6, it.event())
                  .put(7, it.priority())
                  .put(8, it.remoteSequence())
                  .put(9, it.reservedSequence())
                  .put(10, it.chargingVector())
                  .put(11, it.takesGrantTags())
                  .put(12, SERVED_USER, it.servedUser())
                  .put(13, LocationUriFormats.DEREFERENCE, it.dereference()),
          in ->
              new Dialog(
                  in.get(1, DIALOG_ID),
                  in.text(2),
                  in.text(3),
                  in.get(4, COMMON_TEXT),
                  in.all(5, COMMON_TEXT),
                  in.get(6, COMMON_TEXT),
                  in.find(7, COMMON_TEXT),
                  in.find(10, TEXT),
                  in.number(8),
                  in.number(9),
                  in.flag(11),
                  in.find(12, SERVED_USER),
                  in.find(13, LocationUriFormats.DEREFERENCE)));

  static final Format<Watcher> WATCHER =
      message(
          (it, out) ->
              out.putAll(1, USER, it.identities())
                  .put(2, it.anonymous())
                  .put(3, USER, it.numberInSipForm()),
          in -> new Watcher(Set.copyOf(in.all(1, USER)), in.flag(2), in.find(3, USER)));

  private static final Format<QosClass> QOS_CLASS =
      oneOf(QosClass.BEST_EFFORT, QosClass.ASSURED, QosClass.EMERGENCY);

  private static final Format<MaxUncertainty> MAX_UNCERTAINTY =
      message(
          (it, out) ->
              out.put(1, it.confidencePercent())
                  .put(2, REAL, it.horizontalMetres())
                  .put(3, REAL, it.verticalMetres()),
          in -> new MaxUncertainty(in.real(1), in.find(2, REAL), in.find(3, REAL)));

  private static final Format<CivicElement> CIVIC_ELEMENT =
      message(
          (it, out) -> out.put(1, it.namespace()).put(2, it.name()),
          in -> new CivicElement(in.get(1, COMMON_TEXT), in.get(2, COMMON_TEXT)));

  static final Format<Qos> QOS =
      message(
          (it, out) ->
              out.put(1, QOS_CLASS, it.qosClass())
                  .putAll(2, LOCATION_TYPE, it.types())
                  .putAll(3, MAX_UNCERTAINTY, it.maxUncertainty())
                  .put(4, DURATION, it.maxAge())
                  .put(5, DURATION, it.maxResponseTime())
                  .putAll(6, CIVIC_ELEMENT, it.requiredCivic()),
          in ->
              new Qos(
                  in.get(1, QOS_CLASS),
                  Set.copyOf(in.all(2, LOCATION_TYPE)),
                  in.all(3, MAX_UNCERTAINTY),
                  in.find(4, DURATION),
                  in.find(5, DURATION),
                  Set.copyOf(in.all(6, CIVIC_ELEMENT))));

  private static final Format<Parameter> RATE =
      oneOf(
          Parameter.MIN_INTERVAL,
          Parameter.MAX_INTERVAL,
          Parameter.MAX_RATE,
          Parameter.MIN_RATE,
          Parameter.ADAPTIVE_MIN_RATE);

  static final Format<Rates> RATES =
      message(
          (it, out) -> out.putMap(1, RATE, REAL, it.intervals()),
          in -> new Rates(in.map(1, RATE, REAL)));

  private static final Format<SharedKey> SHARED_KEY =
      message(
          (it, out) -> out.put(1, it.id()).put(2, BYTES, it.bytes()).put(3, INSTANT, it.expires()),
          in -> new SharedKey(in.text(1), in.get(2, BYTES), in.get(3, INSTANT)));

  static final Format<SubscriptionParameters> TERMS =
      message(
          (it, out) ->
              out.put(1, INSTANT, it.requested())
                  .put(2, INSTANT, it.expires())
                  .put(3, FILTER_SET, it.filters())
                  .put(4, QOS, it.qos(), Qos.NONE)
                  .put(5, RATES, it.rates(), Rates.NONE)
                  .put(6, it.suppressIfMatch())
                  .put(7, it.acceptsRelated())
                  .put(8, SHARED_KEY, it.key()),
          in ->
              new SubscriptionParameters(
                  in.get(1, INSTANT),
                  in.get(2, INSTANT),
                  in.get(3, FILTER_SET),
                  in.get(4, QOS, Qos.NONE),
                  in.get(5, RATES, Rates.NONE),
                  in.find(6, TEXT),
                  in.flag(7),
                  in.find(8, SHARED_KEY)));

  private SubscriptionFormats() {}
}
