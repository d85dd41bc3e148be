package org.locsip.store.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.filters.Condition;
import org.locsip.filters.ConditionState;

/** Every filter condition can be read from a document, and survives being stored. */
class ConditionFormatsTest {

  /** A new condition adds a document here. Those in {@link Samples} must match stored bytes. */
  private static final List<String> DOCUMENTS = List.of(Samples.RFC_FILTERS, Samples.LOCSIP_FILTER);

  /** A new kind of state adds a value here. */
  private static final List<ConditionState> STATES = Samples.FILTER_STATE.states();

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
    for (T value : values) {
      T reread = Formats.read(number -> format, Formats.write(999, format, value));
      assertThat(reread).isEqualTo(value);
    }
  }

  private sealed interface Sample {}

  private record Listed(String text) implements Sample {}

  private record Forgotten() implements Sample {}
}
