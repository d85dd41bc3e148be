package org.locsip.filters;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.filters.Documents.XML;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.triggers;

import com.google.gson.Gson;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Region;
import org.locsip.location.pidf.GmlReader;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.XmlNode.Element;

/** Decisions that were computed independently, with GeographicLib and GEOS. */
class ReferenceGeometryTest {

  record Overlap(String region, String location, double share, boolean enters) {}

  record Distance(double metres, List<Integer> notifies) {}

  record Fence(double[] centre, double radius, double uncertainty, List<Integer> notifies) {}

  record Track(
      int fixes, Distance moved, Distance movedHoriz, Distance movedVert, Fence enterOrExit) {}

  @Test
  void everyOverlapHasItsShareAndItsDecision() throws Exception {
    List<String> lines = Files.readAllLines(SharedFiles.file("geometry/overlap.jsonl"));
    assertThat(lines).hasSize(120);
    for (String line : lines) {
      Overlap overlap = new Gson().fromJson(line, Overlap.class);
      Shape fix = shape(overlap.location());
      assertThat(Region.of(shape(overlap.region())).share(fix))
          .as(line)
          .isCloseTo(overlap.share(), within(0.002));
      FilterDriver watcher =
          FilterDriver.of(locsip("<enter>" + overlap.region() + "</enter>"), Fixes.east(0));
      assertThat(watcher.sees(Fix.of(Fixes.START, fix)))
          .as(line)
          .isEqualTo(overlap.enters() ? "enter" : "");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"around-visnjan-with-car", "cerknicko-jezero"})
  void aRecordedTrackNotifiesAtTheExpectedFixes(String name) throws Exception {
    Track expected =
        new Gson()
            .fromJson(
                Files.readString(SharedFiles.file("geometry/" + name + ".json")), Track.class);
    List<Position> track = new ArrayList<>();
    collect(
        Element.read(XML.open(Files.readAllBytes(SharedFiles.file("geometry/" + name + ".gpx")))),
        track);
    assertThat(track).hasSize(expected.fixes());

    Map<String, Distance> distances =
        Map.of(
            triggers("<lf:moved>%s</lf:moved>"), expected.moved(),
            locsip("<movedHoriz>%s</movedHoriz>"), expected.movedHoriz(),
            locsip("<movedVert>%s</movedVert>"), expected.movedVert());
    for (Map.Entry<String, Distance> each : distances.entrySet()) {
      assertThat(
              notified(each.getKey().formatted(each.getValue().metres()), track, Shape.Point::new))
          .as(each.getKey())
          .isEqualTo(each.getValue().notifies());
    }
    Fence fence = expected.enterOrExit();
    String region = circle(new Position(fence.centre()[0], fence.centre()[1]), fence.radius());
    assertThat(
            notified(
                triggers(enterOrExit(region)),
                track,
                at -> new Shape.Circle(at, fence.uncertainty())))
        .isEqualTo(fence.notifies());
  }

  private static List<Integer> notified(
      String document, List<Position> track, Function<Position, Shape> shape) throws Exception {
    FilterDriver watcher =
        FilterDriver.of(document, Fix.of(Fixes.START, shape.apply(track.get(0))));
    List<Integer> notified = new ArrayList<>();
    for (int i = 1; i < track.size(); i++) {
      if (!watcher.sees(Fix.of(Fixes.START, shape.apply(track.get(i)))).isEmpty()) {
        notified.add(i);
      }
    }
    return notified;
  }

  private static void collect(Element element, List<Position> track) {
    if (element.name().equals("trkpt")) {
      Element height =
          element.children().stream().filter(e -> e.name().equals("ele")).findAny().orElseThrow();
      track.add(
          new Position(
              Double.parseDouble(element.attribute("lat")),
              Double.parseDouble(element.attribute("lon")),
              Double.parseDouble(height.text())));
    }
    element.children().forEach(child -> collect(child, track));
  }

  private static Shape shape(String gml) throws Exception {
    return GmlReader.read(XML.open(gml.getBytes(UTF_8), FilterReader.USUAL_PREFIXES));
  }
}
