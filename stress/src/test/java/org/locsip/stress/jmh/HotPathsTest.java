package org.locsip.stress.jmh;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The benchmarks do the work that they are named for. */
class HotPathsTest {

  @ParameterizedTest
  @CsvSource({"circle, inside", "circle, across", "polygon, inside", "polygon, across"})
  void theGeofenceIsEntered(String fence, String fix) throws Exception {
    Geofence benchmark = new Geofence();
    benchmark.fence = fence;
    benchmark.fix = fix;
    benchmark.prepare();
    assertThat(benchmark.decide().reasons()).containsExactly("enter");
  }

  @Test
  void eachVanOfTheFleetEntersAndLeavesOnceInARound() throws Exception {
    Fleet benchmark = new Fleet();
    benchmark.fences = 100;
    benchmark.prepare();

    for (int i = 0; i < Fleet.ROUND; i++) {
      benchmark.publish();
    }

    assertThat(benchmark.core.notifies).isEqualTo(3 * Fleet.VANS);
  }

  @ParameterizedTest
  @CsvSource({"fenced, 20", "unfiltered, 1000"})
  void aHundredUpdatesAreStoredAndNotified(String watchers, int notifies) throws Exception {
    Pipeline benchmark = new Pipeline();
    benchmark.watchers = watchers;
    benchmark.prepare();
    long storedBefore = benchmark.core.bytesStored;
    for (int i = 0; i < Pipeline.ROUND; i++) {
      benchmark.publish();
    }
    assertThat(benchmark.core.notifies).isEqualTo(Pipeline.WATCHERS + notifies);
    assertThat(benchmark.core.bytesStored).isGreaterThan(storedBefore + 100 * Pipeline.ROUND);
  }
}
