package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.jgroups.Address;
import org.jgroups.util.UUID;
import org.junit.jupiter.api.Test;
import org.locsip.store.cluster.Recovery.Copy;
import org.locsip.store.cluster.Recovery.NoQuorumException;
import org.locsip.store.disk.Stamp;

class RecoveryTest {
  private final Copy stale = new Copy(new UUID(0, 1), 1, new Stamp(1, 9, 900), true);
  private final Copy newest = new Copy(new UUID(0, 2), 1, new Stamp(2, 1, 5), true);
  private final Copy part = new Copy(new UUID(0, 3), 1, new Stamp(2, 1, 5), false);

  @Test
  void theNewestCompleteCopyIsTakenAlone() throws NoQuorumException {
    assertThat(Recovery.choose(List.of(stale, part, newest), up(2, 0, 3))).containsExactly(newest);
  }

  @Test
  void aNewerIncompleteCopyMeansThatACompleteOneIsMissing() throws NoQuorumException {
    assertThatThrownBy(() -> Recovery.choose(List.of(stale, part), up(2, 0, 3)))
        .hasMessageStartingWith("2 of 3 nodes are up");
    assertThat(Recovery.choose(List.of(stale, part), up(3, 0, 3))).containsExactly(stale, part);
  }

  @Test
  void aMajorityIsNotEnoughWhereBothCopiesMayBeDown() throws NoQuorumException {
    assertThatThrownBy(() -> Recovery.choose(List.of(stale), up(3, 0, 5)))
        .isInstanceOf(NoQuorumException.class);
    assertThat(Recovery.choose(List.of(), up(4, 0, 5))).isEmpty();
  }

  @Test
  void aNodeWithANewDiskDoesNotCountTowardTheQuorum() {
    assertThatThrownBy(() -> Recovery.choose(List.of(), up(2, 1, 3)))
        .hasMessageContaining("has no earlier state");
    assertThatThrownBy(() -> Recovery.choose(List.of(stale), up(4, 1, 5)))
        .isInstanceOf(NoQuorumException.class);
  }

  @Test
  void emptyNodesFoundAClusterOnlyOnceAllAreUp() throws NoQuorumException {
    assertThatThrownBy(() -> Recovery.choose(List.of(), up(2, 2, 3)))
        .isInstanceOf(NoQuorumException.class);
    assertThat(Recovery.choose(List.of(), up(3, 3, 3))).isEmpty();
  }

  @Test
  void emptyNodesInPlaceOfLostOnesEndTheWait() throws NoQuorumException {
    assertThat(Recovery.choose(List.of(stale), up(3, 2, 3))).containsExactly(stale);
  }

  private static RecoveryQuorum up(int present, int newNodes, int configured) {
    List<Address> nodes =
        IntStream.rangeClosed(1, present).<Address>mapToObj(n -> new UUID(0, n)).toList();
    return new RecoveryQuorum(nodes, nodes.subList(present - newNodes, present), configured);
  }
}
