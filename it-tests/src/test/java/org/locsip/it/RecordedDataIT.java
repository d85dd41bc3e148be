package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** Real tracks and real equipment's documents, through the deployed server. */
class RecordedDataIT extends OnTheWire {
  private static final Instant START = Instant.parse("2024-05-01T12:00:00Z");
  private static final Pattern TRACK_POINT =
      Pattern.compile("(?s)<trkpt lat=\"(.+?)\" lon=\"(.+?)\">.*?<ele>(.+?)</ele>");

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeEach
  void rules() {
    allowBob();
  }

  @ParameterizedTest
  @CsvSource({
    "cerknicko-jezero, moved", "around-visnjan-with-car, moved",
    "cerknicko-jezero, enterOrExit", "around-visnjan-with-car, enterOrExit",
    "cerknicko-jezero, movedHoriz", "around-visnjan-with-car, movedHoriz",
    "cerknicko-jezero, movedVert", "around-visnjan-with-car, movedVert",
  })
  void aTrackGivesExactlyItsNotifications(String track, String event) throws IOException {
    String json = Files.readString(Tools.shared("geometry/" + track + ".json"));
    String expected = group("\"" + event + "\": \\{(.*?)}", json);
    boolean fenced = event.equals("enterOrExit");
    Matcher points =
        TRACK_POINT.matcher(Files.readString(Tools.shared("geometry/" + track + ".gpx")));

    Watch watch = null;
    int index = 0;
    for (; points.find(); index++) {
      double latitude = Double.parseDouble(points.group(1));
      double longitude = Double.parseDouble(points.group(2));
      String shape =
          fenced
              ? Xml.circle(latitude, longitude, numbers("uncertainty", expected).get(0))
              : Xml.point(latitude, longitude, Double.parseDouble(points.group(3)));
      phone.publish(Xml.pidf(shape, START.plusSeconds(index)));
      if (watch == null) {
        watch = peer.subscribe(subscribe().asking(filter(event, expected))).started();
      }
    }

    assertThat((double) index).isEqualTo(numbers("fixes", json).get(0));
    assertThat(watch.drain())
        .extracting(notify -> Instant.parse(group("timestamp>(.+?)<", notify.text())))
        .extracting(time -> (double) (time.getEpochSecond() - START.getEpochSecond()))
        .isEqualTo(numbers("notifies", expected));
  }

  @Test
  void whateverIsPublishedGoesOutValidOrIsRefusedAsExpected(@TempDir Path scratch)
      throws Exception {
    List<byte[]> bodies = new ArrayList<>();
    List<String> rows = Files.readAllLines(Tools.shared("field/pidf/expected.tsv"));
    for (String row : rows.subList(1, rows.size())) {
      String[] cells = row.split("\t");
      List<Message> notifies = relay(Tools.shared("field/pidf/" + cells[0]));
      switch (cells[1]) {
        case "refuse" -> assertThat(notifies).as(cells[0]).isEmpty();
        case "empty" -> assertThat(notifies.get(0).hasLocation()).as(cells[0]).isFalse();
        case "read" ->
            assertThat(notifies.get(0).text())
                .as(cells[0])
                .contains("location-info", cells[2], cells[8]);
        default -> assertThat(cells[1]).isEqualTo("either");
      }
      notifies.forEach(notify -> bodies.add(notify.body()));
    }
    try (Stream<Path> examples = Files.list(Tools.shared("schemas/examples"))) {
      for (Path example :
          examples.filter(file -> file.toString().contains("-presence-")).toList()) {
        List<Message> notifies = relay(example);
        assertThat(notifies).as(example.toString()).isNotEmpty();
        notifies.forEach(notify -> bodies.add(notify.body()));
      }
    }
    Tools.assertValid("pidf-lo-all.xsd", bodies, scratch);
  }

  /** What a full and a restricted watcher get of this document. Nothing if it gets 400. */
  private List<Message> relay(Path document) throws IOException {
    String target = newUser();
    Http.putRules(target, Xml.allow(BOB), Xml.allow(CAROL, Xml.within(2_000)));
    Message answer =
        peer.send(
            Request.publish(target).body("application/pidf+xml", Files.readAllBytes(document)));
    assertThat(answer.status()).isIn(200, 400);
    return answer.status() == 400
        ? List.of()
        : List.of(
            peer.fetch(Request.subscribe(target, BOB)),
            peer.fetch(Request.subscribe(target, CAROL)));
  }

  private static String filter(String event, String expected) {
    if (event.equals("enterOrExit")) {
      List<Double> centre = numbers("centre", expected);
      return Xml.triggers(
          Xml.enterOrExit(
              Xml.circle(centre.get(0), centre.get(1), numbers("radius", expected).get(0))));
    }
    double metres = numbers("metres", expected).get(0);
    return event.equals("moved")
        ? Xml.triggers(Xml.moved(metres))
        : Xml.events("<%1$s>%2$s</%1$s>".formatted(event, metres));
  }

  /** A JSON member that is a number or an array of them. */
  private static List<Double> numbers(String name, String json) {
    String value = group("\"" + name + "\": (\\[.*?]|[\\d.]+)", json);
    return Stream.of(value.replaceAll("[\\[\\]]", "").split(",")).map(Double::valueOf).toList();
  }

  private static String group(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1);
  }
}
