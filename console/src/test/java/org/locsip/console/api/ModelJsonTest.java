package org.locsip.console.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.locsip.filters.Side;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.inspect.SubscriptionReport.Fence;

class ModelJsonTest {

  @Test
  void aWholeFix() {
    Fix fix =
        new Fix(
            Instant.EPOCH,
            new Shape.Sphere(new Position(48, 16, 170), 25),
            new Confidence(68, Confidence.Distribution.NORMAL),
            CivicAddress.of(Map.of("country", "AT", "A3", "Wien")),
            new Motion(1.5, List.of(90.0, 5.0), List.of()),
            UsageRules.NONE,
            new Provenance("mac:1234", "GPS"));
    assertJson(
        fix,
        """
        {time: '1970-01-01T00:00:00Z',
         shape: {type: 'Sphere', centre: {latitude: 48, longitude: 16, altitude: 170}, radius: 25},
         centroid: {latitude: 48, longitude: 16, altitude: 170},
         uncertainty: 25, verticalUncertainty: 25, confidence: 68,
         address: {country: 'AT', A3: 'Wien'},
         speed: 1.5, heading: 90, method: 'GPS', device: 'mac:1234'}""");
  }

  @Test
  void whatIsUnknownIsLeftOut() {
    assertJson(
        Fix.of(Instant.EPOCH, new Shape.Point(new Position(48, 16))),
        """
        {time: '1970-01-01T00:00:00Z', centroid: {latitude: 48, longitude: 16},
         shape: {type: 'Point', position: {latitude: 48, longitude: 16}}}""");
  }

  @Test
  void aFence() {
    assertJson(
        new Fence("home", new Shape.Circle(new Position(48, 16), 300), Side.INSIDE),
        """
        {name: 'home', side: 'inside',
         shape: {type: 'Circle', centre: {latitude: 48, longitude: 16}, radius: 300}}""");
  }

  private static void assertJson(Object value, String expected) {
    assertThat(JsonParser.parseString(ModelJson.GSON.toJson(value)))
        .isEqualTo(JsonParser.parseString(expected));
  }
}
