package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.circle;
import static org.locsip.notifier.Documents.civicLevel;
import static org.locsip.notifier.Documents.events;
import static org.locsip.notifier.Documents.qos;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.locsip.filters.FilterDocument;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.policy.Decision;
import org.locsip.policy.Obscurer;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/** What a watcher is sent depends on nothing but what its grant shows. */
class PrivacyTest {
  private static final int FIXES = 12;
  private static final int SECONDS_APART = 4;
  private static final Instant START = new ManualScheduler().now();

  @Provide
  Arbitrary<List<String>> rules() {
    Arbitrary<String> conditions =
        Arbitraries.of(
            "",
            "<gp:location-condition><gp:location profile='geodetic-condition'>%s</gp:location></gp:location-condition>"
                .formatted(circle(45, 10, 1_500)));
    Arbitrary<String> grants =
        Arbitraries.of(
            "",
            within(500),
            within(5_000),
            civicLevel("country"),
            civicLevel("city"),
            within(2_000) + "<gp:set-retention-expiry>60</gp:set-retention-expiry>",
            Documents.EVERYTHING);
    return conditions
        .flatMap(when -> grants.map(grant -> Documents.rule(BOB, when, "allow", grant)))
        .list()
        .uniqueElements()
        .ofMinSize(1)
        .ofMaxSize(2);
  }

  @Provide
  Arbitrary<FilterDocument> filters() {
    String fence = circle(45, 10, 1_200);
    return Arbitraries.of(
            trigger("<lf:moved>200</lf:moved>"),
            trigger("<lf:enterOrExit>" + fence + "</lf:enterOrExit>"),
            trigger("<lf:enterOrExit x:dwell='6'>" + circle(45, 10, 4_000) + "</lf:enterOrExit>"),
            trigger("<changed>//ca:RD</changed>"),
            trigger("<changed from='Verona'>//ca:A3</changed>"),
            trigger("<changed by='2'>//dyn:speed</changed>"),
            events("<speedExceeds>5</speedExceeds><movedVert>3</movedVert>"),
            events("<exit>" + fence + "</exit><valueChanges>ca:civicAddress/ca:HNO</valueChanges>"))
        .injectNull(0.2);
  }

  @Provide
  Arbitrary<Qos> qualities() {
    String close = "<maxUncertainty><horizontal>60</horizontal></maxUncertainty>";
    return Arbitraries.of(
            qos("assured", close),
            qos("bestEffort", close + "<maxResponseTime>20</maxResponseTime>"),
            qos("assured", "<maxAge>2</maxAge>"),
            qos(
                "bestEffort",
                "<locationType>civic</locationType><maxResponseTime>20</maxResponseTime>"),
            qos("assured", "<requiredCivic>ca:RD</requiredCivic>"))
        .injectNull(0.4);
  }

  @Provide
  Arbitrary<String> rates() {
    return Arbitraries.of("none=", "min-interval=10", "max-interval=7", "adaptive-min-rate=0.2");
  }

  @Property(seed = "6772", tries = 400)
  void tracksThatLookTheSameUnderTheGrantGiveTheSameNotifies(
      @ForAll("rules") List<String> rules,
      @ForAll("filters") FilterDocument filter,
      @ForAll("qualities") Qos qos,
      @ForAll("rates") String rates,
      @ForAll long seed) {
    Random random = new Random(seed);
    Decision decision =
        Documents.rules(rules.toArray(String[]::new))
            .decide(new Watcher(Set.of(BOB), false), false, START);
    List<Fix> track = new ArrayList<>();
    List<Fix> twin = new ArrayList<>();
    for (int i = 0; i < FIXES; i++) {
      track.add(near(random, i, new Position(45, 10), 0.02));
      twin.add(track.get(i));
      for (int attempt = 0; attempt < 10 && twin.get(i) == track.get(i); attempt++) {
        Position centre = ((Shape.Circle) track.get(i).shape()).centre();
        twin.set(i, random.nextInt(8) == 0 ? null : near(random, i, centre, 0.004));
        if (!transformed(twin, decision).equals(transformed(track, decision))) {
          twin.set(i, track.get(i));
        }
      }
    }

    List<Object> told = play(track, rules, filter, qos, rates);
    assertThat(play(twin, rules, filter, qos, rates)).isEqualTo(told);

    // The comparison means something only if the tracks differ and the watcher hears news.
    Statistics.collect(!twin.equals(track) && told.size() > 3);
    Statistics.coverage(checker -> checker.check(true).percentage(share -> share > 40));
  }

  private static Fix near(Random random, int index, Position centre, double degrees) {
    Position position =
        new Position(
            centre.latitude() + random.nextDouble(-degrees, degrees),
            centre.longitude() + random.nextDouble(-degrees, degrees));
    Map<String, String> address =
        Map.of(
            "country",
            "IT",
            "A3",
            random.nextBoolean() ? "Verona" : "Parma",
            "RD",
            "Via " + random.nextInt(3),
            "HNO",
            "" + random.nextInt(3));
    return new Fix(
        START.plusSeconds((long) index * SECONDS_APART),
        new Shape.Circle(position, random.nextInt(5, 90)),
        new Confidence(random.nextInt(90, 99), Confidence.Distribution.NORMAL),
        CivicAddress.of(address),
        new Motion(random.nextDouble(10), List.of(random.nextDouble(360)), List.of()),
        UsageRules.NONE,
        new Provenance("urn:x:" + random.nextInt(3), random.nextBoolean() ? "GPS" : "Cell"));
  }

  private static List<Fix> transformed(List<Fix> track, Decision decision) {
    Obscurer obscurer = new Obscurer(new Keys(new byte[32]).obscuring(), ALICE);
    return track.stream()
        .map(fix -> fix == null ? null : decision.grantFor(fix).apply(fix, obscurer))
        .toList();
  }

  /** Every NOTIFY with its time, to a lasting subscription and to a fetch part-way. */
  private static List<Object> play(
      List<Fix> track, List<String> rules, FilterDocument filter, Qos qos, String rates) {
    World world = new World();
    world.putRules(ALICE, rules.toArray(String[]::new));
    Subscriber lasting = world.bob().with(filter).with(qos).at(rates).start();
    Subscriber fetch = world.bob().expires(0).with(filter).with(qos);
    for (int i = 0; i < track.size(); i++) {
      world.move(ALICE, track.get(i));
      if (i == FIXES / 2) {
        fetch.subscribe();
        lasting.holding(lasting.last().entityTag()).refresh();
      }
      world.pass(SECONDS_APART);
    }
    world.pass(30);
    List<Object> all = new ArrayList<>(lasting.received);
    all.addAll(fetch.received);
    return all;
  }
}
