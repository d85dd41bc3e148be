package org.locsip.store.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.filters.CollectionCrossing;
import org.locsip.filters.Condition;
import org.locsip.filters.ConditionState;
import org.locsip.filters.Crossing;
import org.locsip.filters.Side;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Every filter condition can be read from a document, and survives being stored. */
class ConditionFormatsTest {

  /** A new condition adds a document here. Those in {@link Samples} must match stored bytes. */
  private static final List<String> DOCUMENTS =
      List.of(
          Samples.RFC_FILTERS,
          Samples.LOCSIP_FILTER,
          "<location-filter xmlns:x='urn:locsip:extensions:1'><x:fences name='sites' dwell='5' late='true'/></location-filter>");

  /** A new kind of state adds a value here. */
  private static final List<ConditionState> STATES =
      Stream.concat(
              Samples.FILTER_STATE.states().stream(),
              Stream.of(
                  new CollectionCrossing.Sides(
                      1L << 41,
                      Map.of("depot", new Crossing.SideState(Side.INSIDE, true, null, false)))))
          .toList();

  @Test
  void everyConditionIsReadFromADocumentAndComesBack() {
    List<Condition> conditions =
        DOCUMENTS.stream()
            .flatMap(document -> Samples.filters(document).installed().entries().stream())
            .flatMap(entry -> entry.filter().triggers().stream())
            .flatMap(List::stream)
            .toList();

    assertEachClassComesBack(Condition.class, ConditionFormats.CONDITION, conditions);
  }

  @Test
  void holesTheRuleForCoarseFixesAndADelayedTimerComeBack() throws Exception {
    List<Position> ring = List.of(new Position(0, 0), new Position(0, 9), new Position(9, 0));
    List<Position> hole = List.of(new Position(1, 1), new Position(1, 2), new Position(2, 1));
    Region region = Region.of(new Shape.Polygon(ring, List.of(hole)));
    for (Crossing.Direction direction : Crossing.Direction.values()) {
      for (boolean ignores : List.of(true, false)) {
        assertComesBack(
            ConditionFormats.CONDITION,
            new Crossing(region, direction, Duration.ZERO, null, ignores, ignores, !ignores));
      }
    }
    assertComesBack(
        ConditionFormats.CONDITION_STATE,
        new Crossing.SideState(Side.INSIDE, true, Instant.EPOCH, false, Instant.MAX, null, null));
    assertComesBack(
        ConditionFormats.CONDITION_STATE,
        new Crossing.SideState(Side.OUTSIDE, true, null, true, null, Instant.EPOCH, Instant.MAX));
  }

  @Test
  void everyStateComesBack() {
    assertEachClassComesBack(ConditionState.class, ConditionFormats.CONDITION_STATE, STATES);
  }

  @Test
  void aSealedTypeIsRefusedIfOneOfItsClassesHasNoStoredForm() {
    assertThatThrownBy(
            () ->
                Format.anyOf(
                    Sample.class,
                    new Type<>(1, Listed.class, Format.TEXT.as(Listed::new, Listed::text))))
        .hasMessage(Forgotten.class.getName() + " has no stored format");
  }

  private static <T> void assertEachClassComesBack(
      Class<T> type, Format<T> format, List<T> values) {
    assertThat(values)
        .as("a sample of each %s", type.getSimpleName())
        .<Class<?>>map(Object::getClass)
        .contains(type.getPermittedSubclasses());
    values.forEach(value -> assertComesBack(format, value));
  }

  private static <T> void assertComesBack(Format<T> format, T value) {
    T reread = Formats.read(number -> format, Formats.write(999, format, value));
    assertThat(reread).isEqualTo(value);
  }

  private sealed interface Sample {}

  private record Listed(String text) implements Sample {}

  private record Forgotten() implements Sample {}
}
