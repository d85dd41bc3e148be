package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.triggers;

import java.util.ArrayList;
import java.util.List;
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
    sightings.forEach(sighting -> fired.add(watcher.after(10).sees(sighting.fix)));
    fired.add(watcher.sees((endsInside ? Sighting.INSIDE : Sighting.OUTSIDE).fix));
    fired.add(watcher.after(dwell).wakes());
    fired.removeIf(String::isEmpty);

    for (int i = 0; i < fired.size(); i++) {
      assertThat(fired.get(i)).isEqualTo(i % 2 == 0 ? "enter" : "exit");
    }
    assertThat(fired.size() % 2 == 1).isEqualTo(endsInside);
    assertThat(watcher.last.wakeAt()).isNull();
  }
}
