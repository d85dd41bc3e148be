package org.locsip.store.format;

import static java.util.Map.entry;

import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.FencesChange;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.QuotaMessage;
import org.locsip.notifier.model.Relayed;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/**
 * What nodes send each other. Messages are never stored, so each format is derived from its record:
 * a field's number is its component's place. For nodes of two releases to understand each other, a
 * new message or enum constant goes at the end, and so does a new component, which must allow null.
 */
final class MessageFormats {

  private static final int FIRST_NUMBER = 40;

  private static final List<Class<? extends Message>> MESSAGES =
      List.of(
          Message.Done.class,
          Relayed.class,
          DocumentChange.class,
          Outcome.Subscribed.class,
          Outcome.Published.class,
          Outcome.Refused.class,
          Preview.class,
          TargetReport.class,
          TargetMessage.SubscribeMember.class,
          TargetMessage.Pull.class,
          TargetMessage.Settle.class,
          TargetMessage.Resume.class,
          TargetMessage.Stop.class,
          TargetMessage.News.class,
          TargetMessage.Offered.class,
          TargetMessage.Recall.class,
          TargetMessage.WatchRange.class,
          TargetMessage.UnwatchRange.class,
          TargetMessage.RangeReport.class,
          TargetMessage.ConfirmRules.class,
          TargetMessage.ClaimAlias.class,
          TargetMessage.AliasState.class,
          TargetMessage.ShareLandmarks.class,
          TargetMessage.Located.class,
          TargetMessage.Withdraw.class,
          TargetMessage.Inspect.class,
          TargetMessage.PreviewView.class,
          TargetMessage.Terminate.class,
          QuotaMessage.Reserve.class,
          QuotaMessage.Answered.class,
          QuotaMessage.Refreshed.class,
          QuotaMessage.Ended.class,
          QuotaMessage.Denied.class,
          NodeQuery.Search.class,
          NodeQuery.Load.class,
          NodeQuery.Found.class,
          NodeQuery.Report.class,
          TargetMessage.Registered.class,
          TargetMessage.PairWith.class,
          TargetMessage.Unpair.class,
          TargetMessage.InspectPair.class,
          PairReport.class,
          FencesChange.class,
          TargetMessage.JoinFeed.class,
          TargetMessage.Confirm.class,
          TargetMessage.Confirmed.class,
          TargetMessage.Append.class,
          TargetMessage.RecallConfirmation.class,
          TargetMessage.LeaveFeed.class,
          TargetMessage.FindMembers.class,
          TargetMessage.Locate.class,
          TargetMessage.Location.class,
          FeedMessage.Create.class,
          FeedMessage.Change.class,
          FeedMessage.Describe.class,
          FeedMessage.DescribeAll.class,
          FeedMessage.Delete.class,
          FeedMessage.Read.class,
          FeedMessage.Search.class,
          FeedMessage.Feed.class,
          FeedMessage.Feeds.class,
          FeedMessage.Page.class,
          FeedMessage.Found.class,
          FeedMessage.End.class,
          LocationUriMessage.Add.class,
          LocationUriMessage.Find.class,
          LocationUriMessage.Found.class,
          NodeQuery.Collect.class,
          NodeQuery.Collected.class,
          NodeQuery.Erase.class,
          NodeQuery.StepDone.class,
          NodeQuery.ReadAudit.class,
          NodeQuery.AuditLines.class,
          NodeQuery.Pending.class,
          NodeQuery.Failed.class,
          NodeQuery.ReadTrace.class,
          NodeQuery.Traced.class,
          TargetMessage.JoinRefused.class,
          NodeQuery.Backlogs.class,
          NodeQuery.Behind.class);

  /** The types whose format is not derived. */
  private static final Map<Class<?>, Format<?>> GIVEN =
      Map.ofEntries(
          entry(boolean.class, Format.FLAG),
          entry(int.class, Format.INTEGER),
          entry(Integer.class, Format.INTEGER),
          entry(long.class, Format.NUMBER),
          entry(double.class, Format.REAL),
          entry(byte[].class, Format.BYTES),
          entry(String.class, Format.TEXT),
          entry(Instant.class, Format.INSTANT),
          entry(Duration.class, Format.DURATION),
          entry(UserId.class, LocationFormats.USER),
          entry(Fix.class, LocationFormats.FIX),
          entry(Position.class, ShapeFormats.POSITION),
          entry(Shape.class, ShapeFormats.SHAPE),
          entry(Watcher.class, SubscriptionFormats.WATCHER),
          entry(Subscription.class, TargetFormats.SUBSCRIPTION),
          entry(LocationUri.class, LocationUriFormats.LOCATION_URI),
          entry(Qos.class, SubscriptionFormats.QOS),
          entry(FeedSettings.class, FeedFormats.SETTINGS),
          entry(Evidence.class, FeedFormats.EVIDENCE),
          entry(Instance.class, ListFormats.INSTANCE));

  static final List<Type<?>> TYPES =
      IntStream.range(0, MESSAGES.size())
          .<Type<?>>mapToObj(i -> typeOf(FIRST_NUMBER + i, MESSAGES.get(i)))
          .toList();

  private MessageFormats() {}

  private static <T> Type<T> typeOf(int number, Class<T> message) {
    return new Type<>(number, message, formatOf(message).as(message::cast, it -> it));
  }

  @SuppressWarnings("unchecked") // Each format is used only for a component of its own type.
  private static Format<Object> formatOf(java.lang.reflect.Type type) {
    if (type instanceof ParameterizedType generic) {
      List<Format<Object>> parts =
          Arrays.stream(generic.getActualTypeArguments()).map(MessageFormats::formatOf).toList();
      return generic.getRawType() == List.class
          ? parts.get(0).list().as(list -> list, it -> (List<Object>) it)
          : Format.message(
              (it, out) -> out.putMap(1, parts.get(0), parts.get(1), (Map<Object, Object>) it),
              in -> in.map(1, parts.get(0), parts.get(1)));
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      List<Object> constants = List.of((Object[]) plain.getEnumConstants());
      return Format.INTEGER.as(constants::get, constants::indexOf);
    }
    Format<?> given = GIVEN.get(plain);
    return given == null ? recordFormat(plain.asSubclass(Record.class)) : (Format<Object>) given;
  }

  private static Format<Object> recordFormat(Class<? extends Record> type) {
    List<RecordComponent> components = List.of(type.getRecordComponents());
    List<Format<Object>> formats =
        components.stream().map(it -> formatOf(it.getGenericType())).toList();
    Class<?>[] parameters =
        components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new);
    Constructor<?> constructor = call(() -> type.getConstructor(parameters));
    return Format.message(
        (it, out) -> {
          for (int i = 0; i < formats.size(); i++) {
            RecordComponent component = components.get(i);
            out.put(i + 1, formats.get(i), call(() -> component.getAccessor().invoke(it)));
          }
        },
        in -> {
          @Nullable Object[] values = new Object[formats.size()];
          Arrays.setAll(values, i -> in.find(i + 1, formats.get(i)));
          return call(() -> constructor.newInstance(values));
        });
  }

  private static <T> T call(Callable<T> reflection) {
    try {
      return reflection.call();
    } catch (Exception e) {
      throw new IllegalArgumentException("a message does not fit its record", e);
    }
  }
}
