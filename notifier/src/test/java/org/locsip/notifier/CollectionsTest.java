package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.between;
import static org.locsip.notifier.Documents.rule;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.filters.FilterDocument;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** Subscriptions that name a collection. Each fence is 1 km around a latitude. */
class CollectionsTest {

  private static final CollectionId SITES = new CollectionId(BOB, "sites");

  private final World world = new World();
  private final Map<String, Fence> fences = new HashMap<>();
  private long revision;

  @BeforeEach
  void twoSites() {
    put("a", 1);
    put("b", 2);
  }

  private void put(String name, double latitude) {
    try {
      Region region = Region.of(new Shape.Circle(new Position(latitude, 0), 1_000));
      fences.put(name, new Fence(name, region, revision + 1));
    } catch (InvalidDocumentException e) {
      throw new AssertionError(e);
    }
    edited();
  }

  private void edited() {
    world.fences.put(SITES, new FenceCollection(++revision, fences.values()));
  }

  private FilterDocument filter(UserId watcher, String attributes) {
    return trigger("<x:fences name='sites' " + attributes + "/>")
        .forWatcher(Set.of(watcher), world.fences::get);
  }

  private Subscriber watch(String attributes) {
    return world.bob().with(filter(BOB, attributes)).start();
  }

  private static List<String> eventsOf(Subscriber watcher) {
    return watcher.received.stream()
        .map(it -> it.message().event())
        .filter(Objects::nonNull)
        .map(it -> it.replaceAll(";time=[^;]*", ""))
        .distinct()
        .toList();
  }

  @Test
  void theReasonListsTheFencesThatTheTargetIsInOrHasJustLeft() {
    world.walk(1);
    Subscriber bob = watch("");

    world.walk(1.001, 2, 3, 4);

    assertThat(bob.received)
        .map(Object::toString)
        .containsExactly(
            "1.0 subscribe;a=inside", "2.0 exit+enter;b=inside;a=outside", "3.0 exit;b=outside");
    assertThat(eventsOf(bob)).containsExactly("1;exit=a;enter=b", "2;exit=b;stayed=1");
  }

  @Test
  void underAScheduleTheNightsMoveIsNoCrossingEvenAfterACoarseFirstFix() {
    world.putRules(ALICE, rule(BOB, Documents.daily("12:20", "12:10"), "allow", EVERYTHING));
    world.walk(1);
    Subscriber bob = watch("");
    world.pass(1_200);
    world.move(ALICE, world.fix(2.009, 100));
    world.walk(2);
    assertThat(eventsOf(bob)).isEmpty();

    world.walk(1);
    assertThat(eventsOf(bob)).containsExactly("1;exit=b;enter=a");
  }

  @Test
  void anotherWatchersCollectionIsUnknown() {
    assertThat(world.bob().with(filter(CAROL, "")).subscribe()).isEqualTo(488);
  }

  @Test
  void aFenceThatIsAddedMovedOrRemovedIsNotCrossedByThat() {
    world.walk(1);
    Subscriber bob = watch("");

    put("new", 1);
    world.walk(1.001);
    put("a", 5);
    put("b", 1);
    world.walk(1.002);
    fences.remove("b");
    edited();
    world.walk(1.001);
    assertThat(bob.news()).isEmpty();

    world.walk(5);
    assertThat(eventsOf(bob)).containsExactly("1;exit=new;enter=a");
  }

  @Test
  void theFirstFixAfterAnEditCanCrossTheNewFence() {
    world.walk(3);
    Subscriber bob = watch("");
    put("here", 3);
    put("there", 4);

    world.walk(4);

    assertThat(eventsOf(bob)).containsExactly("1;exit=here;enter=there");
  }

  @Test
  void aFenceThatIsAddedWhileTheTargetIsHiddenIsNotEnteredAtItsReturn() {
    world.walk(3);
    Subscriber bob = watch("");
    world.putRules(ALICE, rule(BOB, "", "allow", ""));
    put("here", 3);
    world.putRules(ALICE, rule(BOB, "", "allow", EVERYTHING));

    world.walk(3.001, 4);

    assertThat(eventsOf(bob)).containsExactly("1;exit=here");
  }

  @Test
  void aFenceThatIsMovedUnderACoarseFixWaitsForAFineOne() {
    world.walk(1);
    Subscriber bob = watch("");
    world.move(ALICE, world.fix(1, 9_000));
    put("a", 1.001);

    world.walk(1, 3);

    assertThat(eventsOf(bob)).containsExactly("1;exit=a");
  }

  @Test
  void aSubscriptionOutlivesItsCollection() {
    world.walk(1);
    Subscriber bob = watch("");
    world.fences.clear();
    world.walk(3, 2);
    assertThat(bob.news()).isEmpty();

    put("a", 1);
    put("b", 2);
    world.walk(2.001, 1);
    assertThat(eventsOf(bob)).containsExactly("1;exit=b;enter=a");
  }

  @Test
  void aStayAndADwellSurviveEditsAndRestarts() {
    world.walk(3);
    Subscriber bob = watch("x:dwell='60'");
    world.walk(1);
    world.pass(30);
    put("c", 7);
    world.restart();
    world.pass(40);
    assertThat(eventsOf(bob)).containsExactly("1;enter=a");

    world.restart();
    put("a", 1.001);
    world.pass(29);
    world.walk(3);
    world.pass(61);
    assertThat(eventsOf(bob)).containsExactly("1;enter=a", "2;exit=a;stayed=100");
  }

  @Test
  void aRunningDwellOutlastsAChangeOfItsLength() {
    world.walk(3);
    Subscriber bob = watch("x:dwell='120'");
    world.walk(1);
    world.pass(30);

    bob.with(filter(BOB, "x:dwell='60'")).refresh();
    world.pass(31);

    assertThat(eventsOf(bob)).containsExactly("1;enter=a");
  }

  @Test
  void passingAndLateVisitsAreFound() {
    world.walk(0.98);
    Subscriber bob = watch("x:late='true' x:passing='true'");
    world.pass(99);
    world.walk(1.02);
    world.move(ALICE, world.fix(2).at(world.now().minusSeconds(1_000)));
    world.move(ALICE, world.fix(3).at(world.now().minusSeconds(2_000)));
    world.move(ALICE, world.fix(3).at(world.now().minusSeconds(600)));
    world.pass(6);

    assertThat(bob.news())
        .startsWith(
            "1.02 enter;a=inside",
            "1.02 exit;a=outside",
            "2.0 enter;b=inside",
            "3.0 exit;b=outside");
  }

  @Test
  void aFenceAroundAFixThatTheRulesNowWithholdRevealsNothing() {
    world.walk(5);
    Subscriber bob = watch("").slow();
    bob.refresh();
    world.walk(3);
    put("secret", 3);
    world.pass(10);
    Instant since = world.now();
    world.walk(4);

    world.putRules(ALICE, rule(BOB, between(since, since.plusSeconds(999)), "allow", EVERYTHING));
    bob.catchUp();
    world.walk(4.1);

    assertThat(bob.received).noneMatch(it -> it.toString().contains("secret"));
    assertThat(eventsOf(bob)).noneMatch(it -> it.contains("secret"));
  }

  @Test
  void aWithheldLocationNamesNoFence() {
    world.walk(1);
    Subscriber bob = watch("");

    world.putRules(ALICE, rule(BOB, "", "allow", ""));
    bob.refresh();

    assertThat(bob.news()).last().isEqualTo("nowhere subscribe");
  }

  @Test
  void fencesBeyondTheThousandThatATargetIsInAreNotEnteredLater() {
    for (int i = 0; i < 1_000; i++) {
      fences.put("a" + i, new Fence("a" + i, fences.get("a").region(), revision + 1));
    }
    put("z", 1.01);
    world.walk(3);
    Subscriber bob = watch("");

    world.walk(1.005, 1.015, 3);

    assertThat(eventsOf(bob))
        .map(it -> it.split("enter=", -1).length - 1)
        .containsExactly(1_000, 0, 0);
    assertThat(eventsOf(bob)).last().isEqualTo("3;exit=z");
  }
}
