package org.locsip.store.format;

import static org.locsip.store.format.EventFormats.EVENT;
import static org.locsip.store.format.EventFormats.KEY;
import static org.locsip.store.format.EventFormats.QUEUE;
import static org.locsip.store.format.FilterFormats.FORWARDING;
import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.SubscriptionFormats.DIALOG;
import static org.locsip.store.format.SubscriptionFormats.DIALOG_ID;
import static org.locsip.store.format.SubscriptionFormats.PART;
import static org.locsip.store.format.SubscriptionFormats.TERMS;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;

import java.util.List;
import org.locsip.notifier.backend.RemoteParty;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.dialog.ReasonText;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.Instance.State;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.ForwardedDocuments;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.rls.RemoteMemberRecord;
import org.locsip.notifier.rls.Subject;

/** The records of lists, and of the back-end subscriptions for their remote members. */
final class ListFormats {

  static final Format<FlattenedList.Member> MEMBER =
      message(
          (it, out) -> out.put(1, it.uri()).put(2, USER, it.id()).put(3, it.name()),
          in ->
              new FlattenedList.Member(in.get(1, COMMON_TEXT), in.get(2, USER), in.find(3, TEXT)));

  private static final Format<FlattenedList> FLATTENED_LIST =
      message(
          (it, out) -> out.put(1, it.name()).putAll(2, MEMBER, it.members()),
          in -> new FlattenedList(in.find(1, TEXT), in.all(2, MEMBER)));

  private static final Format<Subject> SUBJECT =
      message(
          (it, out) ->
              out.put(1, it.uri())
                  .put(2, USER, it.id())
                  .put(3, FLATTENED_LIST, it.list())
                  .put(4, USER, it.owner())
                  .put(5, it.isList()),
          in ->
              new Subject(
                  in.get(1, COMMON_TEXT),
                  in.get(2, USER),
                  in.get(3, FLATTENED_LIST),
                  in.find(4, USER),
                  in.flag(5)));

  private static final Format<ForwardedDocuments> DOCUMENTS =
      message(
          (it, out) ->
              out.put(1, FORWARDING, it.filters()).put(2, PART, it.qos()).put(3, PART, it.keyId()),
          in -> new ForwardedDocuments(in.get(1, FORWARDING), in.find(2, PART), in.find(3, PART)));

  static final Format<ListSubscription> LIST_SUBSCRIPTION =
      message(
          (it, out) ->
              out.put(1, DIALOG, it.dialog())
                  .put(2, SUBJECT, it.subject())
                  .put(3, WATCHER, it.watcher())
                  .put(4, it.maxForwards())
                  .put(5, TERMS, it.parameters())
                  .put(6, DOCUMENTS, it.documents())
                  .put(7, it.encrypted()),
          in ->
              new ListSubscription(
                  in.get(1, DIALOG),
                  in.get(2, SUBJECT),
                  in.get(3, WATCHER),
                  in.integer(4),
                  in.get(5, TERMS),
                  in.get(6, DOCUMENTS),
                  in.flag(7)));

  private static final Format<State> STATE = oneOf(State.ACTIVE, State.PENDING, State.TERMINATED);

  private static final Format<Reason> REASON = TEXT.as(ReasonText::parse, ReasonText::format);

  static final Format<Instance> INSTANCE =
      message(
          (it, out) ->
              out.put(1, STATE, it.state())
                  .put(2, it.cause())
                  .put(3, it.status())
                  .put(4, it.tag())
                  .put(5, REASON, it.reason())
                  .putAll(6, PART, it.body())
                  .put(7, it.encrypted())
                  .put(8, EVENT, it.event())
                  .put(9, it.id()),
          in ->
              new Instance(
                  in.get(1, STATE),
                  in.find(2, TEXT),
                  in.integer(3),
                  in.text(4),
                  in.find(5, REASON.as(reason -> reason.with(in.find(8, EVENT)), reason -> reason)),
                  in.all(6, PART),
                  in.flag(7),
                  in.number(9)));

  private static final Format<RemoteParty> REMOTE =
      message(
          (it, out) -> out.put(1, it.tag()).put(2, it.contact()).putAll(3, TEXT, it.routeSet()),
          in -> new RemoteParty(in.text(1), in.get(2, COMMON_TEXT), in.all(3, COMMON_TEXT)));

  private static final Format<StoredBackEndDialog> BACK_END_DIALOG =
      message(
          (it, out) ->
              out.put(1, it.id())
                  .put(2, REMOTE, it.remote())
                  .put(3, it.reservedSequence())
                  .putAll(4, TEXT, it.documentTypes()),
          in ->
              new StoredBackEndDialog(
                  in.text(1), in.get(2, REMOTE), in.number(3), in.all(4, COMMON_TEXT)));

  private static final Format<RemoteMemberRecord.Nested> NESTED =
      message(
          (it, out) -> out.put(1, USER, it.list()).putAll(2, TEXT, it.path()).put(3, it.instance()),
          in -> new RemoteMemberRecord.Nested(in.get(1, USER), in.all(2, TEXT), in.text(3)));

  private static final Format<RemoteMemberRecord> REMOTE_MEMBER =
      message(
          (it, out) ->
              out.put(1, DIALOG_ID, it.list())
                  .put(2, USER, it.member())
                  .put(3, BACK_END_DIALOG, it.dialog())
                  .putAll(4, INSTANCE, it.undelivered())
                  .put(5, it.grantTag())
                  .put(6, QUEUE, it.queue(), QueueState.UNUSED)
                  .put(7, it.remoteNumber())
                  .put(8, it.instanceId())
                  .put(9, NESTED, it.nested()),
          in ->
              new RemoteMemberRecord(
                  in.get(1, DIALOG_ID),
                  in.get(2, USER),
                  in.find(3, BACK_END_DIALOG),
                  in.all(4, INSTANCE),
                  in.find(5, TEXT),
                  in.get(6, QUEUE, QueueState.UNUSED),
                  in.number(7),
                  in.number(8),
                  in.find(9, NESTED)));

  private static final Format<StoredEvent.Remote> STORED_EVENT =
      message(
          (it, out) -> out.put(1, KEY, it.owner()).put(2, it.slot()).put(3, INSTANCE, it.event()),
          in -> new StoredEvent.Remote(in.get(1, KEY), in.number(2), in.get(3, INSTANCE)));

  static final List<Type<?>> TYPES =
      List.of(
          new Type<>(20, ListSubscription.class, LIST_SUBSCRIPTION),
          new Type<>(21, RemoteMemberRecord.class, REMOTE_MEMBER),
          new Type<>(23, StoredEvent.Remote.class, STORED_EVENT));

  private ListFormats() {}
}
