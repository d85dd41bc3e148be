package org.locsip.store.format;

import static org.locsip.store.format.Samples.ALICE;
import static org.locsip.store.format.Samples.BOB;
import static org.locsip.store.format.Samples.DIALOG;
import static org.locsip.store.format.Samples.PART;
import static org.locsip.store.format.Samples.WATCHER;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.locsip.filters.FilterScope;
import org.locsip.filters.Forwarding;
import org.locsip.filters.InstalledFilters;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.RemoteParty;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.ForwardedDocuments;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.rls.RemoteMemberRecord;
import org.locsip.notifier.rls.Subject;
import org.locsip.notifier.xcapdiff.DiffSubscription;
import org.locsip.notifier.xcapdiff.SelectedResource;
import org.locsip.notifier.xcapdiff.Selection;
import org.locsip.qos.Qos;

/** The records of lists and of xcap-diff, with all their fields set. */
final class ListSamples {

  private static final FlattenedList ROSTER =
      new FlattenedList(
          "Vans", List.of(new FlattenedList.Member("pres:alice@example.com", ALICE, "Alice")));

  private static final Forwarding FORWARDING =
      new Forwarding(
          new InstalledFilters<>(
              List.of(
                  new InstalledFilters.Entry<>(
                      "f",
                      new FilterScope.Phone(new FilterScope.User(ALICE), new FilterScope.User(BOB)),
                      true,
                      new Forwarding.Document("application/simple-filter+xml", new byte[] {1})))));

  static final ListSubscription LIST =
      new ListSubscription(
          DIALOG,
          new Subject(
              "sip:fleet@example.com;a=b", new UserId("sip:fleet@example.com"), ROSTER, BOB, true),
          WATCHER,
          69,
          new SubscriptionParameters(
              Samples.NOON,
              Samples.NOON.plusSeconds(60),
              Samples.filters(Samples.LOCSIP_FILTER),
              Qos.NONE,
              Rates.NONE,
              null,
              false,
              null),
          new ForwardedDocuments(FORWARDING, PART, null),
          true);

  static final RemoteMemberRecord FAR_MEMBER =
      new RemoteMemberRecord(
          DIALOG.id(),
          ALICE,
          new StoredBackEndDialog(
              "id",
              new RemoteParty("tag", "sips:far", List.of("<sips:p;lr>")),
              2_000,
              List.of("a/b")),
          List.of(
              Instance.active("etag", Reason.of("enter"), List.of(PART), true),
              Instance.terminated(403, "rejected")),
          null,
          QueueState.UNUSED,
          0,
          0,
          null);

  static final ListSubscription LIST_WITH_KEY_ID =
      new ListSubscription(
          DIALOG,
          LIST.subject(),
          WATCHER,
          69,
          LIST.parameters(),
          new ForwardedDocuments(FORWARDING, PART, PART),
          true);

  static final RemoteMemberRecord NESTED_MEMBER =
      new RemoteMemberRecord(
          DIALOG.id(),
          ALICE,
          null,
          List.of(),
          null,
          QueueState.UNUSED,
          0,
          0,
          new RemoteMemberRecord.Nested(BOB, List.of("sip:inner@far.example", ALICE.uri()), "7"));

  private static final DocumentId INDEX = new DocumentId("resource-lists", BOB, "index");

  static final DiffSubscription DIFF =
      new DiffSubscription(
          DIALOG,
          WATCHER,
          Set.of(
              new Selection.Collection("rls-services", BOB),
              new Selection.Document("one", INDEX),
              new Selection.Component("two", INDEX, "a/@b", "xmlns(a=urn:a)")),
          Samples.NOON,
          "held",
          Map.of(new SelectedResource.Name(SelectedResource.Kind.DOCUMENT, "one"), "1"),
          Map.of(new SelectedResource.Name(SelectedResource.Kind.ATTRIBUTE, "two"), "2"),
          true);

  private ListSamples() {}
}
