package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.triggers;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.locsip.location.Fix;

class CrossingPropertiesTest {

  enum Sighting {
    INSIDE(Fixes.east(0)),
    OUTSIDE(Fixes.east(2000)),
    ASTRIDE(Fixes.around(1000, 50)),
    ADDRESS(Fixes.address("country", "DE")),
    NOTHING(null);

    final Fix fix;

    Sighting(Fix fix) {
      this.fix = fix;
    }
  }

  @Property(seed = "3", tries = 300)
  void crossingsAlternateAndEndOnTheTargetsSide(
      @ForAll @Size(max = 25) List<Sighting> sightings,
      @ForAll @IntRange(max = 35) int dwell,
      @ForAll boolean endsInside)
      throws Exception {
    String fence = "<lf:enterOrExit x:dwell='%d'>%s</lf:enterOrExit>";
    FilterDriver watcher =
        FilterDriver.of(
            triggers(fence.formatted(dwell, circle(Fixes.HOME, 1000))), Fixes.east(2000));
    List<String> fired = new ArrayList<>();
    sightings.forEach(sighting -> fired.add(watcher.after(10).seesFresh(sighting.fix)));
    fired.add(watcher.seesFresh((endsInside ? Sighting.INSIDE : Sighting.OUTSIDE).fix));
    fired.add(watcher.after(dwell).wakes());
    fired.removeIf(String::isEmpty);

    for (int i = 0; i < fired.size(); i++) {
      assertThat(fired.get(i)).isEqualTo(i % 2 == 0 ? "enter" : "exit");
    }
    assertThat(fired.size() % 2 == 1).isEqualTo(endsInside);
    assertThat(watcher.last.wakeAt()).isNull();
  }

  @Property(seed = "4", tries = 300)
  void aTrackGivesTheSameCrossingsLiveAndAsABurst(
      @ForAll @Size(max = 25) List<@IntRange(min = 1, max = 90) Integer> pauses,
      @ForAll @IntRange(max = 70) int dwell,
      @ForAll long seed)
      throws Exception {
    String fence =
        triggers(
            "<lf:enterOrExit x:dwell='%d'>%s</lf:enterOrExit>"
                .formatted(dwell, circle(Fixes.HOME, 1000)));
    FilterDriver live = FilterDriver.of(fence, Sighting.OUTSIDE.fix);
    FilterDriver burst = FilterDriver.of(fence, Sighting.OUTSIDE.fix).after(86_400);
    List<String> firedLive = new ArrayList<>();
    List<String> firedInBurst = new ArrayList<>();
    Random random = new Random(seed);
    Instant time = Fixes.START;
    for (int pause : pauses) {
      for (int second = 0; second < pause; second++) {
        firedLive.add(live.after(1).wakes());
      }
      time = time.plusSeconds(pause);
      Fix fix = Sighting.values()[random.nextInt(3)].fix.at(time);
      firedLive.add(live.sees(fix));
      firedInBurst.add(burst.after(1).wakes());
      firedInBurst.add(burst.sees(fix));
    }
    firedLive.add(live.after(70).wakes());
    firedInBurst.add(burst.after(70).wakes());
    firedLive.removeIf(String::isEmpty);
    firedInBurst.removeIf(String::isEmpty);
    assertThat(firedInBurst).isEqualTo(firedLive);
  }
}
