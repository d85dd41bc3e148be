package org.locsip.loadcontrol;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.loadcontrol.MemoryBudget.Demand;

class MemoryBudgetTest {
  @ParameterizedTest
  @CsvSource({
    "NEW, 999000, 1000, true",
    "NEW, 999000, 1001, false",
    "NEW, 1000001, 0, false",
    "GROWTH, 900000, 100000, true",
    "GROWTH, 1000000, 8192, true",
    "GROWTH, 1000000, 8193, false",
    "GROWTH, 1050000, 1, false",
    "GROWTH, 2000000, 0, true",
    "EMERGENCY, 1000000, 50000, true",
    "EMERGENCY, 1000000, 50001, false",
    "EMERGENCY, 2000000, 8192, true"
  })
  void ofAMillionBytes(Demand demand, long used, long wanted, boolean admitted) {
    MemoryBudget budget = new MemoryBudget(1_000_000, 1, 256);
    budget.serve(1);
    budget.add(used);
    assertThat(budget.admits(demand, wanted)).isEqualTo(admitted);
    assertThat(budget.refusals()).isEqualTo(admitted ? 0 : 1);
    assertThat(budget.used()).isEqualTo(used);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 600",
    "2, 2, 600",
    "3, 3, 400",
    "3, 2, 600",
    "5, 5, 360",
    "5, 4, 450",
    "5, 3, 600"
  })
  void aNodeKeepsRoomForTheShardsOfAMinority(int nodes, int up, long limit) {
    MemoryBudget budget = new MemoryBudget(600, nodes, 256);
    budget.serve(1.0 / up);
    assertThat(budget.limit()).isBetween(limit - 1, limit);
  }

  @Test
  void oneShardTakesAQuarterAtMost() {
    MemoryBudget budget = new MemoryBudget(1_000_000, 1, 256);
    budget.serve(1);
    budget.add(7, 250_000);
    assertThat(budget.admits(7, Demand.NEW, 1)).isFalse();
    assertThat(budget.admits(7, Demand.EMERGENCY, 10_000)).isFalse();
    assertThat(budget.admits(7, Demand.GROWTH, 1_000)).isTrue();
    assertThat(budget.admits(8, Demand.NEW, 250_000)).isTrue();
    assertThat(budget.used()).isEqualTo(250_000);
  }

  @Test
  void theServerItselfAndWideReferencesLeaveLess() {
    assertThat(MemoryBudget.capacityOf(256 << 20, 60, true) / 1e6).isBetween(100.0, 101.0);
    assertThat(MemoryBudget.capacityOf(256 << 20, 60, false) / 1e6).isBetween(67.0, 68.0);
    assertThat(MemoryBudget.capacityOf(64 << 20, 60, true)).isPositive();
  }
}
