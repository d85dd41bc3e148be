package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.circle;
import static org.locsip.notifier.Documents.events;
import static org.locsip.notifier.Documents.qos;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.PrivacyModel.ALICES_NUMBER;
import static org.locsip.notifier.PrivacyModel.BOBS_NUMBER;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.statistics.Statistics;
import org.locsip.filters.FilterDocument;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.PrivacyModel.Admitting;
import org.locsip.notifier.PrivacyModel.Command;
import org.locsip.notifier.PrivacyModel.Hours;
import org.locsip.notifier.PrivacyModel.Period;
import org.locsip.notifier.PrivacyModel.Rule;
import org.locsip.notifier.PrivacyModel.Shows;
import org.locsip.notifier.PrivacyModel.Who;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PairHold.Basis;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.policy.Obscurer;
import org.locsip.policy.Watcher;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.qos.Qos;

/**
 * What a watcher is sent depends on nothing but what its grant shows, as a {@link PrivacyModel}
 * judges that: under either of the Target's URIs, while periods and schedules pass and blocks come
 * and go.
 */
class PrivacyTest {
  private static final int FIXES = 12;
  private static final int SECONDS_APART = 10;

  /** Midnight falls one second after the fourth fix, and 00:01 one second after the tenth. */
  private static final Instant START = Instant.parse("2024-05-01T23:59:29Z");

  private static final RulesEditor EDITOR = new RulesEditor(new SafeXml(64), Users.ALL_LOCAL);

  /** After each fix: a period may begin or end one second later, and a command runs after two. */
  private static final int MOMENTS = 3;

  /**
   * All that happens but for the fixes themselves.
   *
   * @param documents a URI with no rules has no document
   * @param commands by the fix that they follow
   */
  record Scenario(
      Map<UserId, List<Rule>> documents,
      UserId published,
      UserId watched,
      Paired paired,
      Watcher watcher,
      Map<Integer, Command> commands) {}

  /** The two URIs are one Target from one fix on, and until another. */
  record Paired(Basis by, int from, int until) {
    boolean at(int fix) {
      return fix >= from && fix < until;
    }
  }

  /** What the model lets the watcher have at one moment. */
  private record Expected(boolean admitted, Fix view) {}

  @Provide
  Arbitrary<Scenario> scenarios() {
    Arbitrary<UserId> uris = Arbitraries.of(ALICE, ALICES_NUMBER);
    Arbitrary<Period> periods =
        Combinators.combine(
                Arbitraries.integers().between(-1, 7), Arbitraries.integers().between(3, 20))
            .as((from, length) -> new Period(timeOf(from, 1), timeOf(from + length, 1)));
    Arbitrary<Hours> hours =
        Arbitraries.of(
            new Hours(1_439, 0),
            new Hours(1_439, 1),
            new Hours(0, 1),
            new Hours(1, 0),
            new Hours(0, 420),
            new Hours(1, 420));
    Arbitrary<Rule> rules =
        Combinators.combine(
                Arbitraries.frequencyOf(
                    Tuple.of(1, Arbitraries.of(Who.NAME, Who.DOMAIN)),
                    Tuple.of(1, Arbitraries.of(Who.class))),
                Arbitraries.frequency(Tuple.of(7, true), Tuple.of(1, false)),
                Arbitraries.of(Shows.class),
                periods.injectNull(0.6),
                hours.injectNull(0.6),
                Arbitraries.frequency(Tuple.of(1, true), Tuple.of(2, false)))
            .as(Rule::new);
    Arbitrary<Command> commands =
        Combinators.combine(
                Arbitraries.of(true, false),
                uris,
                Arbitraries.of(Who.NAME, Who.NUMBER, Who.DOMAIN, Who.STRANGER))
            .as(Command::new);
    Set<UserId> both = Set.of(BOB, BOBS_NUMBER);
    return Combinators.combine(
            rules.list().ofMinSize(1).ofMaxSize(3),
            rules.list().ofMaxSize(2),
            uris,
            uris,
            pairs(),
            Arbitraries.frequency(
                Tuple.of(2, Watcher.of(BOB)),
                Tuple.of(4, new Watcher(both, false)),
                Tuple.of(1, new Watcher(both, true))),
            Arbitraries.maps(Arbitraries.integers().between(2, FIXES - 4), commands).ofMaxSize(3))
        .as(
            (byName, byNumber, published, watched, paired, watcher, run) ->
                new Scenario(
                    Map.of(ALICE, byName, ALICES_NUMBER, byNumber),
                    published,
                    watched,
                    paired,
                    watcher,
                    withUnblocks(run)));
  }

  private static Arbitrary<Paired> pairs() {
    return Combinators.combine(
            Arbitraries.of(Basis.class),
            Arbitraries.of(0, 0, 0, 3, 3, FIXES),
            Arbitraries.of(8, FIXES))
        .as((by, from, until) -> new Paired(by, from, by == Basis.PUBLICATION ? FIXES : until));
  }

  /** A drawn unblock seldom names a block, so each is followed by its own where there is room. */
  private static Map<Integer, Command> withUnblocks(Map<Integer, Command> drawn) {
    Map<Integer, Command> all = new TreeMap<>(drawn);
    new TreeMap<>(drawn)
        .forEach(
            (fix, command) ->
                all.putIfAbsent(fix + 2, new Command(false, command.target(), command.who())));
    return all;
  }

  private static Instant timeOf(int fix, int moment) {
    return START.plusSeconds((long) fix * SECONDS_APART + moment);
  }

  @Provide
  Arbitrary<FilterDocument> filters() {
    String fence = circle(45, 10, 1_200);
    return Arbitraries.of(
            trigger("<lf:moved>200</lf:moved>"),
            trigger("<lf:enterOrExit>" + fence + "</lf:enterOrExit>"),
            trigger("<lf:enterOrExit x:dwell='15'>" + circle(45, 10, 4_000) + "</lf:enterOrExit>"),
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
    return Arbitraries.of("none=", "min-interval=25", "max-interval=17", "adaptive-min-rate=0.08");
  }

  @Property(seed = "6772", tries = 600)
  void tracksThatLookTheSameUnderTheGrantGiveTheSameNotifies(
      @ForAll("scenarios") Scenario scenario,
      @ForAll("filters") FilterDocument filter,
      @ForAll("qualities") Qos qos,
      @ForAll("rates") String rates,
      @ForAll long seed)
      throws InvalidDocumentException {
    Random random = new Random(seed);
    PrivacyModel model =
        new PrivacyModel(scenario.documents(), scenario.watcher(), scenario.watched());
    Map<Integer, Position> landmarks = Map.of();
    List<Fix> track = new ArrayList<>();
    List<Fix> twin = new ArrayList<>();
    List<Expected> expected = new ArrayList<>();
    boolean obscuredAsPair = false;
    for (int i = 0; i < FIXES; i++) {
      List<Admitting> admitting = advance(model, scenario, i);
      boolean shared = model.paired || scenario.watched().equals(scenario.published());
      // The two URIs of a pair show the circles of the SIP one, and then keep to those.
      UserId name = model.paired || obscuredAsPair ? ALICE : scenario.watched();
      Obscurer obscurer = obscurer(name, landmarks);
      Fix fix = near(random, i, PrivacyModel.HOME, 0.02);
      List<Expected> views = views(admitting, shared ? fix : null, obscurer);
      track.add(fix);
      twin.add(fix);
      expected.addAll(views);
      for (int attempt = 0; attempt < 10 && fix.equals(twin.get(i)); attempt++) {
        Position centre = ((Shape.Circle) fix.shape()).centre();
        Fix other = random.nextInt(8) == 0 ? null : near(random, i, centre, 0.004);
        if (views(admitting, shared ? other : null, obscurer(name, landmarks)).equals(views)) {
          twin.set(i, other);
        }
      }
      landmarks = obscurer.landmarks();
      obscuredAsPair |=
          model.paired
              && views.stream()
                  .map(Expected::view)
                  .anyMatch(
                      it -> it != null && it.shape() != null && !it.shape().equals(fix.shape()));
    }

    List<Object> told = play(scenario, track, expected, filter, qos, rates);
    assertThat(play(scenario, twin, expected, filter, qos, rates)).isEqualTo(told);

    // The comparison means something only if the tracks differ and the watcher sees something.
    boolean sees = expected.stream().anyMatch(moment -> moment.view() != null);
    cover("news", sees && !twin.equals(track) && told.size() > 3, 25);
    boolean hasHours =
        scenario.documents().get(scenario.watched()).stream()
            .anyMatch(rule -> rule.hours() != null);
    cover("under a schedule", sees && hasHours, 10);
    cover("by the other URI", sees && !scenario.watched().equals(scenario.published()), 10);
    cover("by a pair that ends", sees && scenario.paired().until() < FIXES, 10);
    String admissions =
        expected.stream().map(moment -> moment.admitted() ? "+" : "-").collect(joining());
    cover("refused and admitted again", admissions.matches(".*\\+-+\\+.*"), 10);
  }

  private static void cover(String label, boolean holds, int percent) {
    Statistics.label(label)
        .collect(holds)
        .coverage(checker -> checker.check(true).percentage(share -> share > percent));
  }

  /** Takes the model through the moments after one fix, and gives the rules that admit at each. */
  private static List<Admitting> advance(PrivacyModel model, Scenario scenario, int fix) {
    model.paired = scenario.paired().at(fix);
    List<Admitting> admitting = new ArrayList<>();
    for (int moment = 0; moment < MOMENTS; moment++) {
      if (moment == MOMENTS - 1 && scenario.commands().containsKey(fix)) {
        model.run(scenario.commands().get(fix));
      }
      admitting.add(
          new Admitting(
              timeOf(fix, moment),
              model.admitting(timeOf(fix, moment)),
              model.admitting(timeOf(fix, 0))));
    }
    return admitting;
  }

  private static List<Expected> views(List<Admitting> admitting, Fix fix, Obscurer obscurer) {
    return admitting.stream()
        .map(
            rules ->
                new Expected(
                    !rules.now().isEmpty(),
                    Optional.ofNullable(fix)
                        .flatMap(unused -> PrivacyModel.grant(rules, fix))
                        .map(g -> g.apply(g.unrestricted() ? fix : withoutNote(fix), obscurer))
                        .orElse(null)))
        .toList();
  }

  private static Fix withoutNote(Fix fix) {
    return new Fix(
        fix.timestamp(),
        fix.shape(),
        fix.confidence(),
        fix.civic(),
        fix.motion(),
        UsageRules.NONE,
        fix.provenance());
  }

  private static Obscurer obscurer(UserId name, Map<Integer, Position> landmarks) {
    return new Obscurer(new KeyDerivation(new byte[32]).obscuring(), name, landmarks);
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
        timeOf(index, 0),
        new Shape.Circle(position, random.nextInt(5, 90)),
        new Confidence(random.nextInt(90, 99), Confidence.Distribution.NORMAL),
        CivicAddress.of(address),
        random.nextBoolean()
            ? new Motion(random.nextDouble(10), List.of(random.nextDouble(360)), List.of())
            : null,
        new UsageRules(
            null,
            null,
            "https://example.com/" + random.nextInt(3),
            new UsageRules.Note(address.get("RD"), null)),
        new Provenance("urn:x:" + random.nextInt(3), random.nextBoolean() ? "GPS" : "Cell"));
  }

  /**
   * Every NOTIFY with its time: to a lasting subscription, which is made again after each refusal,
   * and to a fetch part-way. At each moment, a plain fetch must get just what the model expects.
   */
  private static List<Object> play(
      Scenario scenario,
      List<Fix> track,
      List<Expected> expected,
      FilterDocument filter,
      Qos qos,
      String rates)
      throws InvalidDocumentException {
    Run run = new Run(scenario);
    List<Subscriber> subscribers = new ArrayList<>();
    Subscriber lasting = null;
    for (int i = 0; i < FIXES; i++) {
      run.pairOrUnpairBefore(i);
      run.publish(
          track.get(i), scenario.paired().by() == Basis.PUBLICATION && scenario.paired().at(i));
      for (int moment = 0; moment < MOMENTS; moment++) {
        if (moment == MOMENTS - 1 && scenario.commands().containsKey(i)) {
          run.command(scenario.commands().get(i));
        }
        Expected now = expected.get(i * MOMENTS + moment);
        if (lasting != null && !now.admitted()) {
          assertThat(lasting.lastReceived()).hasToString("bodiless end");
          lasting = null;
        } else if (lasting == null && now.admitted()) {
          lasting = run.subscriber().with(filter).with(qos).at(rates).start();
          subscribers.add(lasting);
        }
        // Only now, since a fetch reloads the rules and would hide a change that went unheard.
        run.assertFetchGets(now);
        if (lasting != null && i == FIXES / 2 && moment == 0) {
          Subscriber fetch = run.subscriber().expires(0).with(filter).with(qos);
          fetch.subscribe();
          subscribers.add(fetch);
          lasting.holding(lasting.last().entityTag()).refresh();
        }
        run.world.pass(moment == MOMENTS - 1 ? SECONDS_APART - moment : 1);
      }
    }
    run.world.pass(30);
    return subscribers.stream().<Object>flatMap(each -> each.received.stream()).toList();
  }

  /** A notifier, and the documents that the real editor changes. */
  private static final class Run {
    private final World world = new World();
    private final Scenario scenario;
    private final Map<UserId, byte[]> documents = new HashMap<>();
    private String entityTag;

    Run(Scenario scenario) {
      this.scenario = scenario;
      world.stored.clear();
      world.scheduler.advance(Duration.between(world.now(), START));
      scenario
          .documents()
          .forEach(
              (owner, rules) -> {
                if (!rules.isEmpty()) {
                  String[] written = new String[rules.size()];
                  Arrays.setAll(written, number -> rules.get(number).xml(number));
                  store(owner, Documents.ruleset(written).getBytes(UTF_8));
                }
              });
    }

    Subscriber subscriber() {
      return new Subscriber(world, scenario.watcher(), scenario.watched());
    }

    /** The last fix was judged by the other rules, so it is cleared where it may stay. */
    void pairOrUnpairBefore(int fix) {
      Paired paired = scenario.paired();
      if (paired.by() == Basis.PUBLICATION || paired.at(fix) == paired.at(fix - 1)) {
        return;
      }
      boolean begins = paired.at(fix);
      if (begins || scenario.watched().equals(ALICE)) {
        publish(null, false);
      }
      Pairs pairs = new Pairs(world.nodes.get(0));
      if (paired.by() == Basis.REGISTRATION) {
        pairs.register(ALICE, List.of(ALICES_NUMBER), Duration.ofHours(begins ? 1 : 0));
      } else if (begins) {
        pairs.pair(ALICE, ALICES_NUMBER);
      } else {
        pairs.unpair(ALICES_NUMBER);
      }
      world.scheduler.settle();
      if (!begins && scenario.published().isTel()) {
        entityTag = null;
      }
    }

    void publish(Fix fix, boolean paired) {
      UserId target = scenario.published();
      Set<UserId> publisher = paired ? Set.of(ALICE, ALICES_NUMBER) : Set.of(target);
      LocationContent content = new LocationContent(fix, List.of());
      Outcome outcome =
          world.publish(
              new PublishRequest(target, publisher, entityTag, Duration.ofDays(1), content));
      entityTag = ((Outcome.Published) outcome).entityTag();
    }

    void command(Command command) throws InvalidDocumentException {
      byte[] before = documents.get(command.target());
      UserId name = command.who().name;
      Edit edit = command.blocks() ? EDITOR.block(before, name) : EDITOR.unblock(before, name);
      if (edit.changed()) {
        store(command.target(), edit.document());
      }
    }

    void assertFetchGets(Expected expected) {
      Subscriber fetch = subscriber().expires(0);
      assertThat(fetch.subscribe())
          .as("at %s", world.now())
          .isEqualTo(expected.admitted() ? 200 : 403);
      if (expected.admitted()) {
        byte[] pidf =
            PidfWriter.write(
                scenario.watched().uri(), expected.view(), LocationType.GEODETIC, world.now());
        assertThat(fetch.lastReceived().text()).isEqualTo(new String(pidf, UTF_8));
      }
    }

    private void store(UserId owner, byte[] document) {
      documents.put(owner, document);
      world.stored.put(owner, Documents.rulesOf(new String(document, UTF_8)));
      var unused = world.rulesChanged(owner);
      world.scheduler.settle();
    }
  }
}
