package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.jgroups.util.UUID;
import org.junit.jupiter.api.Test;
import org.locsip.store.cluster.Recovery.Offer;
import org.locsip.store.cluster.Recovery.Undecided;
import org.locsip.store.disk.Stamp;

class RecoveryTest {
  private final Offer stale = new Offer(new UUID(0, 1), 1, new Stamp(1, 9, 900), true);
  private final Offer newest = new Offer(new UUID(0, 2), 1, new Stamp(2, 1, 5), true);
  private final Offer part = new Offer(new UUID(0, 3), 1, new Stamp(2, 1, 5), false);

  @Test
  void theNewestWholeCopyIsTakenAlone() throws Undecided {
    assertThat(Recovery.choose(List.of(stale, part, newest), 2, 3)).containsExactly(newest);
  }

  @Test
  void aNewerPartMeansThatAWholeCopyIsMissing() throws Undecided {
    assertThatThrownBy(() -> Recovery.choose(List.of(stale, part), 2, 3))
        .hasMessageStartingWith("2 of 3 nodes are up");
    assertThat(Recovery.choose(List.of(stale, part), 3, 3)).containsExactly(stale, part);
  }

  @Test
  void aMajorityIsNotEnoughWhereBothCopiesMayBeDown() throws Undecided {
    assertThatThrownBy(() -> Recovery.choose(List.of(stale), 3, 5)).isInstanceOf(Undecided.class);
    assertThat(Recovery.choose(List.of(), 4, 5)).isEmpty();
  }
}
