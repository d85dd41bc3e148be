package org.locsip.store.format;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.locsip.store.format.Samples.ALICE;
import static org.locsip.store.format.Samples.BOB;
import static org.locsip.store.format.Samples.DIALOG;
import static org.locsip.store.format.Samples.FILTER_STATE;
import static org.locsip.store.format.Samples.FIX;
import static org.locsip.store.format.Samples.NOON;
import static org.locsip.store.format.Samples.PART;
import static org.locsip.store.format.Samples.TERMS;
import static org.locsip.store.format.Samples.WATCHER;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.FilterState;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.feed.FeedCursor;
import org.locsip.notifier.feed.FeedLifecycle;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.feed.FeedSegment;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.inspect.TraceLine;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.LastDecision;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Pace;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.model.Undelivered;
import org.locsip.notifier.model.View;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.UsageChanges;

/** A Target's records and the messages between nodes, with all their fields set. */
final class TargetSamples {
  static final LocationUri LOCATION_URI =
      new LocationUri(
          "hash",
          Samples.ALICE,
          new Requester(Requester.Kind.ACCOUNT, "alice@example.com", "1f", Samples.ALICE),
          Samples.NOON);

  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final Shape CIRCLE = new Shape.Circle(new Position(48, 11), 2_000);
  private static final Fix OBSCURED = Fix.of(NOON, CIRCLE);
  private static final LocationContent CONTENT = new LocationContent(FIX, List.of(PART));
  private static final Duration HOUR = Duration.ofHours(1);

  private static final View VIEW =
      new View(
          FIX,
          new Grant(
              false,
              CivicLevel.CITY,
              2_000,
              new UsageChanges(true, HOUR, new UsageRules.Note("note", "en"), false)),
          new LocationContent(OBSCURED, List.of()));

  static final Progress PROGRESS =
      new Progress(
          -7,
          3,
          true,
          VIEW,
          new Progress.Baseline(FILTER_STATE, OBSCURED, FIX, CONTENT, true, NOON, Map.of()),
          new Progress.Backlog(
              new Progress.State(
                  View.NOTHING,
                  LocationContent.UNKNOWN,
                  FilterState.INITIAL,
                  null,
                  List.of("subscribe"),
                  Map.of(),
                  0,
                  List.of()),
              List.of(
                  new Progress.State(
                      VIEW,
                      VIEW.content(),
                      FILTER_STATE,
                      OBSCURED,
                      List.of("enter", "moved"),
                      Map.of(),
                      0,
                      List.of())),
              new Pace(NOON, 2.5),
              QueueState.UNUSED),
          Map.of(BOB, OBSCURED),
          null);

  private static final Subscription SUBSCRIPTION =
      new Subscription(
          -7, DIALOG, ALICE, "pres:alice@example.com", WATCHER, true, true, BOB, TERMS);

  /** With the fields that records of the first version lack. */
  static final SubscriptionRecord WITH_A_MERGED_CROSSING =
      new SubscriptionRecord(
          SUBSCRIPTION,
          new Progress(
              -7,
              3,
              false,
              View.NOTHING,
              PROGRESS.baseline(),
              new Progress.Backlog(
                  null,
                  List.of(
                      new Progress.State(
                          View.NOTHING,
                          LocationContent.UNKNOWN,
                          FILTER_STATE,
                          null,
                          List.of("enter"),
                          Map.of("enter", VIEW),
                          0,
                          List.of())),
                  null,
                  new QueueState(40, 3, 6, 1, new QueueState.Slots(7, 30, 9))),
              Map.of(),
              new LastDecision(NOON, "FILTER", List.of("enter"), true, NOON.minus(HOUR))));

  private static final List<FenceCrossing> CROSSINGS =
      List.of(
          new FenceCrossing("home", false, NOON, HOUR, true),
          new FenceCrossing("2", true, NOON, null, false));

  static final StoredEvent.Local LOCAL_EVENT =
      new StoredEvent.Local(
          SUBSCRIPTION.key(),
          7,
          new Progress.State(
              VIEW,
              new LocationContent(FIX, List.of(), "tracker 1"),
              FILTER_STATE,
              OBSCURED,
              List.of("exit"),
              Map.of(),
              5,
              CROSSINGS));

  static final StoredEvent.Remote REMOTE_EVENT =
      new StoredEvent.Remote(
          SUBSCRIPTION.key(),
          2,
          Instance.active(
                  "tag", Reason.of("exit").with(new Event(5, 1, CROSSINGS)), List.of(PART), false)
              .withId(9));

  private static final TargetRecord.Pair PAIR = new TargetRecord.Pair(NUMBER, CONTENT, NOON, null);

  static final SubscriptionRecord SUBSCRIPTION_RECORD =
      new SubscriptionRecord(SUBSCRIPTION, PROGRESS);

  static final TargetRecord TARGET_RECORD =
      new TargetRecord(
          ALICE,
          NOON,
          List.of(new Publication("tag", CONTENT, NOON.plus(HOUR), NUMBER)),
          PAIR,
          List.of(),
          null,
          Map.of(2_000, new Position(48, 11)),
          null,
          List.of(PROGRESS, PROGRESS),
          List.of(
              new TargetRecord.RangeWatchState(BOB, 9, WATCHER, VIEW, List.of(View.NOTHING, VIEW))),
          null);

  private static final Preview PREVIEW = new Preview(true, List.of("friends"), OBSCURED);

  private static final Evidence EVIDENCE = new Evidence(-4, 3, List.of(VIEW));
  private static final FeedEvent FEED_EVENT =
      new FeedEvent(0, FeedEvent.Type.EXITED, ALICE, NOON, OBSCURED, CROSSINGS.get(0), 2);
  private static final FeedMessage.Members MEMBERS =
      new FeedMessage.Members(List.of(ALICE), "sip:vans@example.com");
  private static final FeedMessage.Limits LIMITS = new FeedMessage.Limits(1, 2, 3);
  private static final FeedSettings FEED_SETTINGS =
      new FeedSettings(
          Samples.TERMS.filters().filterFor(ALICE),
          Samples.QOS,
          Samples.TERMS.rates(),
          NOON,
          new FeedSettings.Webhook("https://example.com/hook", "secret", 10),
          "{}");
  private static final Undelivered WAITING = new Undelivered(3, NOON, "no answer");
  private static final FeedMessage.Feed FEED =
      new FeedMessage.Feed("id", MEMBERS, FEED_SETTINGS, 1, 0, 1, 7, WAITING);

  static final List<Stored> FEED_RECORDS =
      List.of(
          new FeedRecord(
              Dialog.ofFeed(Samples.DIALOG.id()),
              "fleet",
              Samples.WATCHER,
              MEMBERS,
              FEED_SETTINGS,
              NOON,
              NOON,
              List.of()),
          new FeedCursor(
              "id",
              7,
              List.of(-1L, 0L, 9L),
              List.of(10L),
              11,
              true,
              List.of("a b"),
              FeedLifecycle.NEW),
          new FeedCursor(
              "id",
              0,
              List.of(-2L),
              List.of(),
              1,
              false,
              List.of(),
              new FeedLifecycle(
                  FeedLifecycle.Phase.ENDED,
                  true,
                  3,
                  List.of(FeedEvent.of(FeedEvent.Type.DELETED, null, NOON)))),
          new FeedSegment("id", List.of(new FeedSegment.Entry(0, NOON, FEED_EVENT, EVIDENCE))));

  static final FeedRecord FEED_WITH_DROPPED =
      ((FeedRecord) FEED_RECORDS.get(0)).withDropped(MEMBERS.targets());

  static final FeedSegment SEGMENT_WITH_FOUND_IN =
      new FeedSegment(
          "id",
          List.of(
              new FeedSegment.Entry(
                  0,
                  NOON,
                  new FeedEvent(
                      0, FeedEvent.Type.LOCATED, ALICE, NOON, OBSCURED, null, 0, List.of("a")),
                  EVIDENCE)));

  static final List<Message> MESSAGES =
      List.of(
          new NodeQuery.ReadTrace(new NodeQuery.Trace("id", ALICE, false), null, List.of()),
          new NodeQuery.Traced(
              List.of(0, 7),
              new NodeQuery.TracePosition(Long.MAX_VALUE, 0),
              0,
              List.of(TraceLine.note(Instant.EPOCH, "text"))),
          new TargetMessage.JoinFeed(SUBSCRIPTION),
          new TargetMessage.Confirm(ALICE, Samples.DIALOG.id(), Samples.WATCHER, List.of(EVIDENCE)),
          new TargetMessage.Confirmed(List.of(0, 2)),
          new TargetMessage.JoinRefused(ALICE),
          new TargetMessage.Append(Samples.DIALOG.id(), ALICE, List.of(FEED_EVENT), EVIDENCE),
          new TargetMessage.RecallConfirmation(Samples.DIALOG.id(), ALICE),
          new TargetMessage.LeaveFeed(Samples.DIALOG.id(), ALICE, EndCause.RULES),
          new TargetMessage.FindMembers(0, Samples.DIALOG.id(), new Position(1, 2), 500, 10),
          new TargetMessage.Locate(ALICE, Samples.WATCHER, Samples.QOS),
          new TargetMessage.Location(null),
          new TargetMessage.Locate(
              ALICE, Samples.WATCHER, Samples.QOS, TargetMessage.Locate.Emergency.CERTIFIED),
          new LocationUriMessage.Add(LOCATION_URI, 10),
          new LocationUriMessage.Find(3, "hash"),
          new LocationUriMessage.Found(LOCATION_URI),
          new FeedMessage.Create("fleet", Samples.WATCHER, MEMBERS, FEED_SETTINGS, LIMITS),
          new FeedMessage.Change(
              "fleet", "id", null, List.of(ALICE), List.of(), null, FEED_SETTINGS, LIMITS),
          new FeedMessage.Describe("fleet", "id"),
          new FeedMessage.DescribeAll("fleet"),
          new FeedMessage.Delete("fleet", "id"),
          new FeedMessage.End("fleet", "id"),
          new FeedMessage.Create("fleet", Samples.WATCHER, MEMBERS, geofence(), LIMITS),
          new FeedMessage.Read("fleet", "id", 0, 0, 10, Duration.ZERO),
          new FeedMessage.Search("fleet", "id", new FeedMessage.Area(CIRCLE, true), 10),
          FEED,
          new FeedMessage.Feeds(List.of(FEED)),
          new FeedMessage.Page(List.of(FEED_EVENT.withId(4))),
          new FeedMessage.Found(List.of(new FeedMessage.Match(ALICE, OBSCURED, 0))),
          Message.DONE,
          new DocumentChange("resource-lists", ALICE, "index", "old", "new"),
          new Outcome.Subscribed(HOUR, true),
          new Outcome.Published(HOUR, "tag", false),
          Outcome.Refused.MOVED,
          PREVIEW,
          new TargetReport(
              ALICE,
              NUMBER,
              FIX,
              List.of(
                  new SubscriptionReport(
                      "1f",
                      WATCHER,
                      "sip:fleet@example.com",
                      NOON.plus(HOUR),
                      true,
                      false,
                      List.of(new SubscriptionReport.Fence("home", CIRCLE, Side.OUTSIDE)),
                      PREVIEW,
                      "sent: exit",
                      NOON,
                      NOON.minus(HOUR),
                      List.of("exit"),
                      NUMBER,
                      new SubscriptionReport.Limit("only coordinates", OBSCURED),
                      WAITING,
                      "sites"))),
          new TargetReport(
              ALICE,
              null,
              null,
              List.of(),
              List.of(new TargetReport.RangeWatcher(WATCHER, OBSCURED))),
          new NodeQuery.Backlogs(100),
          new NodeQuery.Behind(
              List.of(7), List.of(new WatcherBacklog(WATCHER, BOB, ALICE, 2, WAITING))),
          new TargetMessage.SubscribeMember(SUBSCRIPTION, true),
          new TargetMessage.Pull(ALICE, DIALOG.id(), true),
          new TargetMessage.Settle(ALICE, DIALOG.id(), 5, Delivery.REFUSED),
          new TargetMessage.Resume(ALICE, DIALOG.id()),
          new TargetMessage.Stop(ALICE, DIALOG.id()),
          new TargetMessage.News(DIALOG.id(), ALICE),
          new TargetMessage.Offered(
              DIALOG.id(),
              ALICE,
              5,
              Instance.active("tag", Reason.of("enter"), List.of(PART), true)),
          new TargetMessage.Recall(DIALOG.id(), ALICE),
          new TargetMessage.WatchRange(ALICE, BOB, 9, WATCHER),
          new TargetMessage.UnwatchRange(ALICE, BOB, 9),
          new TargetMessage.RangeReport(BOB, 9, ALICE, OBSCURED, true, true),
          new TargetMessage.ClaimAlias(NUMBER, ALICE),
          new TargetMessage.AliasState(ALICE, PAIR, null),
          new TargetMessage.AliasState(
              ALICE, PAIR, new TargetRecord.TrackPoint(FIX, true, "tracker")),
          new TargetMessage.ShareLandmarks(
              NUMBER, ALICE, Map.of(2_000, new Position(48, 11)), NOON),
          new TargetMessage.Located(ALICE, "tracker", FIX, HOUR),
          new TargetMessage.Withdraw(ALICE, List.of("tracker", "tracker 1")),
          new TargetMessage.AliasState(
              ALICE, TargetRecord.Pair.of(NUMBER, CONTENT, PairHold.BY_OPERATOR), null),
          new TargetMessage.Registered(ALICE, List.of(NUMBER), HOUR),
          new TargetMessage.Registered(ALICE, List.of(), HOUR),
          new TargetMessage.Registered(ALICE, null, Duration.ZERO),
          new TargetMessage.PairWith(ALICE, NUMBER),
          new TargetMessage.Unpair(ALICE, NUMBER),
          new TargetMessage.InspectPair(ALICE),
          new PairReport(NUMBER, new PairHold(PairHold.Basis.PUBLICATION, NOON)),
          new PairReport(null, null),
          new TargetMessage.ConfirmRules(ALICE),
          new TargetMessage.Inspect(ALICE),
          new TargetMessage.PreviewView(ALICE, WATCHER),
          new TargetMessage.Terminate(ALICE, "1f"));

  private TargetSamples() {}

  private static FeedSettings geofence() {
    Region region = assertDoesNotThrow(() -> Region.of(new Shape.Circle(new Position(1, 2), 300)));
    return FeedSettings.of(
        new FeedSettings.Geofence(region, FeedEvent.Type.EXITED, true, 5),
        null,
        new FeedSettings.Webhook("https://example.com/hook", "", 1),
        "{}");
  }
}
