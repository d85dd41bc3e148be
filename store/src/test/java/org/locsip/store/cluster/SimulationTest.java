package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The lease, the takeover and the restart vote. The long form is {@code -Dseeds=10000}. */
class SimulationTest {
  private static final Logger LOG = Logger.getLogger(Member.class.getPackageName());

  @BeforeEach
  void silenceTheNodes() {
    LOG.setLevel(Level.OFF);
  }

  @AfterEach
  void restoreTheLog() {
    LOG.setLevel(null);
  }

  @Test
  void noShardIsServedTwiceAndNothingAcknowledgedIsLost() {
    long first = Long.getLong("seed", 1);
    LongStream.range(first, first + Long.getLong("seeds", 100)).forEach(SimulationTest::run);
  }

  @Test
  void aSeedRepeatsItsRun() {
    assertThat(run(1)).anyMatch(event -> event.contains("serves shard")).isEqualTo(run(1));
  }

  private static List<String> run(long seed) {
    Simulation simulation = new Simulation(seed);
    simulation.run();
    return simulation.history;
  }
}
