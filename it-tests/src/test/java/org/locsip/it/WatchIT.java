package org.locsip.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.it.harness.FleetWatcher;
import org.locsip.it.harness.Manual;
import org.locsip.it.harness.Manual.Running;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.WildFly;

/**
 * Watchers in processes of their own: killed, restarted, and with more fences than fit a request.
 */
@Timeout(value = 4, unit = TimeUnit.MINUTES)
class WatchIT extends OnTheWire {
  private static final String DEPOT = "--fence depot=2,0,900";

  @TempDir private Path scratch;
  private Manual manual;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.policy.default=allow");
  }

  @BeforeEach
  void prepare() {
    manual = new Manual(scratch);
    phone.at(point(1, 0));
  }

  @AfterEach
  void endWhatIsLeft() {
    manual.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aKilledWatcherOf300IsBackAtOnceOnItsPort(boolean hasStateFile) throws Exception {
    List<String> vans = Stream.generate(OnTheWire::newUser).limit(300).toList();
    List<Publisher> phones = vans.stream().map(van -> new Publisher(peer, van)).toList();
    phones.forEach(each -> each.at(point(1, 0)));
    Path members =
        Files.write(
            scratch.resolve("members"), Stream.concat(Stream.of(alice), vans.stream()).toList());
    String command =
        "java -cp client/target/locsip.jar:it-tests/target/test-classes %s %d %d '%s' %s"
            .formatted(
                FleetWatcher.class.getName(),
                WildFly.SIP_PORT,
                Ports.free(),
                members,
                hasStateFile ? "'" + scratch.resolve("state") + "'" : "");

    Running first = manual.start(command);
    for (String van : vans) {
      first.awaitText(van + " Located");
    }
    // Alice's entry shows that the NOTIFY with the vans' entries has been answered.
    phones.forEach(each -> each.at(point(2, 0)));
    for (String van : vans) {
      first.awaitText(van + " Entered");
    }
    phone.at(point(2, 0));
    first.awaitText(alice + " Entered");
    first.process().destroyForcibly().waitFor();
    for (int latitude : List.of(3, 2, 1)) {
      phones.forEach(each -> each.at(point(latitude, 0)));
    }

    Running second = manual.start(command);
    for (String van : vans) {
      second.awaitText(van + (hasStateFile ? " Exited" : " Located [subscribe]"));
    }
    phones.forEach(each -> each.at(point(2, 0)));
    List<String> expected =
        hasStateFile ? List.of("Exited", "Entered", "Exited", "Entered") : List.of("Entered");
    for (int i = 0;
        i < 300
            && second
                    .output()
                    .lines()
                    .filter(line -> line.endsWith("ed") && !line.startsWith(alice))
                    .count()
                < expected.size() * 300L;
        i++) {
      second.goesOn();
    }
    List<String> lines =
        second.output().lines().filter(line -> !line.contains(" Located")).toList();
    assertThat(lines).noneMatch(line -> line.matches("(Gap|Interrupted|Unreadable).*"));
    for (String van : vans) {
      assertThat(
              lines.stream()
                  .filter(line -> line.startsWith(van))
                  .map(line -> line.substring(van.length() + 1)))
          .as(van)
          .isEqualTo(expected);
    }
  }

  @Test
  void watchGoesOnFromItsStateFileAfterAStopAndAfterAKill() throws Exception {
    String options = DEPOT + " --state '" + scratch.resolve("state") + "'";
    Running first = watch(options);
    first.awaitText("outside depot");
    assertThat(watch(options).outputAtEnd(1)).contains("is in use");
    phone.at(point(2, 0));
    first.awaitText("entered depot");
    first.process().destroy();
    first.process().waitFor();
    phone.at(point(3, 0));
    phone.at(point(4, 0));

    Running second = watch(options);
    second.awaitText("is at 4.0");
    second.process().destroyForcibly().waitFor();
    assertThat(events(second))
        .containsExactly(
            "left depot, at 3.00000, 0.00000", "is at 4.00000, 0.00000, outside depot");
    phone.at(point(2, 0));
    phone.at(point(5, 0));
    phone.at(point(6, 0));

    Running third = watch(options);
    third.awaitText("is at 6.0");
    assertThat(events(third))
        .filteredOn(line -> !line.startsWith("is at"))
        .containsExactly("entered depot, at 2.00000, 0.00000", "left depot, at 5.00000, 0.00000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "sip:unseen@example.com"})
  void periodicEventsGoOnPastARefresh(String other) throws Exception {
    Running watch = watch(other + " --max-interval 500ms --expires 5 --json");
    watch.awaitText("located");
    // The first refresh comes after 2.5 s, and so after five periods at most.
    for (int i = 0; i < 200 && count(watch, "located") < 9; i++) {
      watch.goesOn();
    }
    assertThat(count(watch, "located")).isGreaterThanOrEqualTo(9);
  }

  @ParameterizedTest
  @CsvSource({"129, 4", "50, 400"})
  void moreFencesThanOneRequestHoldsAreWatchedAsOne(int fences, int corners) throws Exception {
    String features =
        IntStream.range(0, fences)
            .mapToObj(
                i ->
                    "{\"type\":\"Feature\",\"id\":\"f%d\",\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[[%s]]}}"
                        .formatted(i, ring(i, corners)))
            .collect(joining(",", "{\"type\":\"FeatureCollection\",\"features\":[", "]}"));
    Running watch =
        watch("--fence '" + Files.writeString(scratch.resolve("f.geojson"), features) + "'");
    watch.awaitText("outside " + fences + " fences");
    int last = fences - 1;
    phone.at(point(48, last));
    watch.awaitText("entered f" + last);
    phone.at(point(48, 0));
    watch.awaitText("entered f0");
    watch.awaitText("left f" + last);
    assertThat(events(watch)).hasSize(4);
  }

  @Test
  void aStoredCollectionIsItsWatchersAndIsEditedWhileItIsWatched() throws Exception {
    String circle =
        "{\"type\":\"Feature\",\"id\":\"%s\",\"properties\":{\"radius\":900},\"geometry\":{\"type\":\"Point\",\"coordinates\":[0,%d]}}";
    Path file = Files.writeString(scratch.resolve("sites.json"), circle.formatted("Café 1", 2));
    String put = "bin/locsip fences put sites '%s' --as %s".formatted(file, BOB);
    manual.start(put).outputAtEnd(0);
    Running other =
        manual.start("bin/locsip watch %s --as eve@example.com --fences sites".formatted(alice));
    Running watch = watch("--fences sites --json");
    watch.awaitText("located");
    phone.at(point(2, 0));
    watch.awaitText("entered");

    Files.writeString(
        file,
        "{\"type\":\"FeatureCollection\",\"features\":[%s,%s]}"
            .formatted(circle.formatted("Café 1", 2), circle.formatted("yard", 3)));
    manual.start(put).outputAtEnd(0);
    phone.at(point(3, 0));

    watch.awaitText("\"fence\":\"yard\"");
    assertThat(count(watch, "\"entered\"")).isEqualTo(2);
    assertThat(count(watch, "\"exited\"")).isOne();
    assertThat(other.outputAtEnd(1)).contains("488", "no fence collection named sites");
  }

  private Running watch(String options) throws IOException {
    return manual.start("bin/locsip watch %s --as %s %s".formatted(alice, BOB, options));
  }

  /** Without the heading, the time and the Target. */
  private List<String> events(Running watch) throws IOException {
    return watch
        .output()
        .lines()
        .skip(1)
        .map(line -> line.replaceFirst(".*" + alice + " ", ""))
        .toList();
  }

  private static long count(Running watch, String text) throws IOException {
    return watch.output().lines().filter(line -> line.contains(text)).count();
  }

  /** Around latitude 48, with all the digits of a double. */
  private static String ring(int longitude, int corners) {
    return IntStream.range(0, corners)
        .mapToDouble(i -> 2 * Math.PI * i / corners)
        .mapToObj(
            angle ->
                "[%s,%s]".formatted(longitude + Math.cos(angle) / 100, 48 + Math.sin(angle) / 100))
        .collect(joining(","));
  }
}
