package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KnownServicesTest {
  private final List<CompletableFuture<Set<String>>> loads = new ArrayList<>();
  private Duration now = Duration.ZERO;
  private final KnownServices known = new KnownServices(this::load, () -> now.toNanos());

  private CompletableFuture<Set<String>> load() {
    loads.add(new CompletableFuture<>());
    return loads.get(loads.size() - 1);
  }

  @Test
  void rulesNothingOutUntilItsOneLoadHasEnded() {
    assertThat(loads).isEmpty();
    assertThat(List.of("a", "b")).allMatch(known::mayHold);
    loads.get(0).complete(Set.of("a"));

    assertThat(List.of("a", "b")).filteredOn(known::mayHold).containsExactly("a");
    assertThat(loads).hasSize(1);
  }

  @Test
  void rulesNothingOutWhileAChangeIsFetched() {
    known.mayHold("a");
    CompletableFuture<Set<String>> change = new CompletableFuture<>();
    known.changed(() -> change);
    loads.get(0).complete(Set.of());
    assertThat(known.mayHold("b")).isTrue();

    change.complete(Set.of("a"));
    assertThat(List.of("a", "b")).filteredOn(known::mayHold).containsExactly("a");
  }

  @Test
  void manyChangesAtOnceAreReadAsOneLoad() {
    known.mayHold("a");
    loads.get(0).complete(Set.of());
    IntStream.range(0, 1_000).forEach(unused -> known.changed(this::load));
    assertThat(loads).hasSizeLessThan(200);
    List.copyOf(loads).forEach(fetch -> fetch.complete(Set.of()));

    assertThat(known.mayHold("a")).isTrue();
    loads.get(loads.size() - 1).complete(Set.of("a"));
    assertThat(List.of("a", "b")).filteredOn(known::mayHold).containsExactly("a");
  }

  @Test
  void distrustsALoadThatBeganBeforeAMissedChange() {
    known.mayHold("a");
    known.changed(() -> CompletableFuture.failedFuture(new IOException()));
    loads.get(0).complete(Set.of());
    assertThat(known.mayHold("a")).isTrue();

    loads.get(1).complete(Set.of("a"));
    assertThat(List.of("a", "b")).filteredOn(known::mayHold).containsExactly("a");
  }

  @Test
  void pausesEverLongerAfterFailedLoads() {
    List<Long> seconds = new ArrayList<>();
    for (; now.toSeconds() < 20; now = now.plusSeconds(1)) {
      assertThat(known.mayHold("a")).isTrue();
      if (loads.get(loads.size() - 1).completeExceptionally(new IOException())) {
        seconds.add(now.toSeconds());
      }
    }
    assertThat(seconds).containsExactly(0L, 1L, 3L, 7L, 15L);
  }

  @Test
  void isSeldomUnsureAmongAMillionServices() {
    Set<String> keys =
        IntStream.range(0, 1_000_000)
            .mapToObj(i -> "sip:user" + i + "@example.com;pres-list=rcs")
            .collect(Collectors.toSet());
    known.mayHold("");
    loads.get(0).complete(keys);

    assertThat(keys.stream().allMatch(known::mayHold)).isTrue();
    assertThat(
            IntStream.range(0, 100_000).filter(i -> known.mayHold("sip:user" + i + "@a.example")))
        .hasSizeLessThan(600);
  }
}
