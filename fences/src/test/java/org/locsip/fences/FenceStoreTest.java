package org.locsip.fences;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.filters.CollectionId;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class FenceStoreTest {

  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final CollectionId SITES = new CollectionId(BOB, "sites");
  private static final Shape DEPOT = new Shape.Circle(new Position(48, 16), 100);
  private static final Shape PARK =
      new Shape.Polygon(
          List.of(new Position(0, 0), new Position(0, 9), new Position(9, 0)),
          List.of(List.of(new Position(1, 1), new Position(1, 2), new Position(2, 1))));

  @TempDir Path data;

  private final AtomicLong used = new AtomicLong();
  private long capacity = Long.MAX_VALUE;
  private int announced;

  @Test
  void aCollectionIsItsOwnersAndComesBackAfterARestart() throws Exception {
    assertThat(command().put(SITES, Map.of("Café 1/2", DEPOT, "park", PARK))).isTrue();

    FenceStore server = server();

    assertThat(server.find(SITES).shapes()).isEqualTo(Map.of("Café 1/2", DEPOT, "park", PARK));
    assertThat(server.find(SITES).region("Café 1/2").shape()).isEqualTo(DEPOT);
    assertThat(server.find(new CollectionId(new UserId("sip:eve@example.com"), "sites"))).isNull();
    server.table().close();
  }

  @Test
  void anEditIsInForceWhenItReturnsAndItsMemoryIsCounted() throws Exception {
    FenceStore server = server();

    assertThat(server.putFence(SITES, "depot", DEPOT)).isTrue();
    assertThat(server.putFence(SITES, "park", DEPOT)).isTrue();
    long twoCircles = used.get();
    assertThat(server.putFence(SITES, "park", PARK)).isFalse();
    assertThat(used.get()).isGreaterThan(twoCircles);
    assertThat(server.removeFence(SITES, "depot")).isTrue();
    assertThat(server.removeFence(SITES, "depot")).isFalse();
    assertThat(server.find(SITES).shapes()).isEqualTo(Map.of("park", PARK));
    assertThat(server.removeFence(SITES, "park")).isTrue();
    assertThat(server.find(SITES).size()).isZero();
    assertThat(server.remove(SITES)).isTrue();
    assertThat(server.remove(SITES)).isFalse();

    assertThat(server.list()).isEmpty();
    assertThat(command().list()).isEmpty();
    assertThat(used.get()).isLessThan(twoCircles);
    assertThat(announced).isEqualTo(8);
    server.table().close();
  }

  @Test
  void removedCollectionsLeaveNeitherTheirNamesNorMoreRows() throws Exception {
    FenceStore server = server();
    server.put(SITES, Map.of("depot", DEPOT, "park", PARK));
    server.put(new CollectionId(BOB, "other"), Map.of("depot", DEPOT));

    assertThat(server.remove(new CollectionId(BOB, "other"))).isTrue();
    assertThat(command().remove(SITES)).isTrue();
    server.table().refresh();

    assertThat(server.find(SITES)).isNull();
    assertThat(command().table().lastKnownRows().keySet())
        .singleElement()
        .asString()
        .doesNotContain("bob", "sites", "other");
    server.table().close();
  }

  @Test
  void theSameFencesAgainAreNoEdit() throws Exception {
    command().put(SITES, Map.of("depot", DEPOT, "park", PARK));
    long revision = command().list().get(SITES).revision();

    assertThat(command().put(SITES, Map.of("depot", DEPOT, "park", PARK))).isFalse();
    assertThat(command().list().get(SITES).revision()).isEqualTo(revision);

    command().put(SITES, Map.of());
    assertThat(command().list().get(SITES).revision()).isGreaterThan(revision);
  }

  @Test
  void aServerReadsACommandsEditAndKeepsItWhileTheDatabaseFails() throws Exception {
    FenceStore server = server();
    command().put(SITES, Map.of("depot", DEPOT));
    server.table().refresh();

    Files.writeString(data.resolve("fences/table.mv.db"), "x".repeat(20_000));
    Files.setLastModifiedTime(data.resolve("fences/table.mv.db"), FileTime.fromMillis(5));

    assertThatThrownBy(() -> server.table().refresh()).isInstanceOf(IOException.class);
    assertThat(server.find(SITES).shapes()).containsOnlyKeys("depot");
    server.table().close();
  }

  @Test
  void whatIsOverALimitOrNoAreaChangesNothing() throws Exception {
    FenceStore server = server();
    server.put(SITES, Map.of("a", DEPOT, "b", DEPOT, "c", DEPOT));
    server.put(new CollectionId(BOB, "other"), Map.of());
    Shape bowTie =
        new Shape.Polygon(
            List.of(
                new Position(0, 0), new Position(1, 1), new Position(1, 0), new Position(0, 1)));

    assertThatThrownBy(() -> server.putFence(SITES, "d", DEPOT))
        .hasMessageContaining("limit of 3 fences");
    assertThatThrownBy(() -> server.put(new CollectionId(BOB, "third"), Map.of()))
        .hasMessageContaining("limit of 2 collections");
    assertThatThrownBy(() -> server.put(SITES, Map.of("knot", bowTie)))
        .hasMessageContainingAll("knot", "crosses itself");
    assertThatThrownBy(() -> server.putFence(SITES, "a\n", DEPOT)).hasMessageContaining("visible");
    capacity = used.get();
    assertThatThrownBy(() -> server.putFence(SITES, "a", PARK))
        .isInstanceOfSatisfying(
            FenceLimitException.class, e -> assertThat(e.isMemoryFull()).isTrue());

    assertThat(command().list().get(SITES).shapes())
        .isEqualTo(Map.of("a", DEPOT, "b", DEPOT, "c", DEPOT));
    assertThat(server.removeFence(SITES, "a")).isTrue();
    server.table().close();
  }

  private FenceStore command() {
    return new FenceStore(data, null, new FenceLimits(3, 10, 2, bytes -> true));
  }

  private FenceStore server() throws IOException {
    FenceLimits limits = new FenceLimits(3, 10, 2, bytes -> used.get() + bytes <= capacity);
    FenceStore.Node node =
        new FenceStore.Node() {
          @Override
          public void resized(long bytes) {
            used.addAndGet(bytes);
          }

          @Override
          public void afterEdit() {
            announced++;
          }
        };
    FenceStore store = new FenceStore(data, null, limits, node);
    store.table().startServing(System::nanoTime);
    return store;
  }
}
