package org.locsip.store.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** How the values of one type are written as a field, and read from one. */
record Format<T>(Writer<T> writer, Function<Field, T> reader) {

  /** Writes one value as the field of that number. */
  interface Writer<T> {
    void write(Out out, int field, T value) throws IOException;
  }

  static final Format<Long> NUMBER = new Format<>(Out::putNumber, Field::number);
  static final Format<Integer> INTEGER = NUMBER.as(Math::toIntExact, Integer::longValue);
  static final Format<Boolean> FLAG = NUMBER.as(number -> number != 0, flag -> flag ? 1L : 0L);
  static final Format<Double> REAL =
      new Format<>((out, field, real) -> out.put(field, real.doubleValue()), Field::real);

  static final Format<byte[]> BYTES =
      new Format<>((out, field, bytes) -> out.wire().writeBytes(field, bytes), Field::bytes);

  static final Format<String> TEXT =
      new Format<>(
          (out, field, text) -> out.wire().writeBytes(field, text.getBytes(UTF_8)),
          field -> new String(field.bytes(), UTF_8));

  /** Text that many records have in common, and that is then on the heap only once. */
  static final Format<String> COMMON_TEXT = TEXT.as(String::intern, text -> text);

  static final Format<Instant> INSTANT =
      message(
          (time, out) -> out.put(1, time.getEpochSecond()).put(2, time.getNano()),
          in -> Instant.ofEpochSecond(in.number(1), in.number(2)));

  static final Format<Duration> DURATION =
      message(
          (span, out) -> out.put(1, span.getSeconds()).put(2, span.getNano()),
          in -> Duration.ofSeconds(in.number(1), in.number(2)));

  /** A value with numbered fields of its own. */
  static <T> Format<T> message(BiConsumer<T, Out> write, Function<In, T> read) {
    return new Format<>(
        (out, field, value) -> out.putGroup(field, value, write),
        field -> read.apply(field.group()));
  }

  /** An enum, by its place among these constants. A new one goes at the end. */
  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only copied.
  static <E extends Enum<E>> Format<E> oneOf(E... constants) {
    List<E> all = List.of(constants);
    Class<E> type = all.get(0).getDeclaringClass();
    if (!all.containsAll(List.of(type.getEnumConstants()))) {
      throw new IllegalArgumentException("a constant of " + type.getName() + " has no number");
    }
    return INTEGER.as(all::get, all::indexOf);
  }

  /**
   * A sealed type: a message with one field, whose number identifies the class.
   *
   * @throws IllegalArgumentException if a permitted class is not listed. Formats are constants, so
   *     that fails every test that stores anything.
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only copied.
  static <T> Format<T> anyOf(Class<T> sealed, Type<? extends T>... types) {
    Types<T> all = new Types<>(List.of(types));
    all.requireAll(sealed);
    return message(
        (value, out) -> all.of(value).write(out, value),
        in -> in.get(in.firstField(), all.numbered(in.firstField()).format()));
  }

  /** For a type that is stored as this one. */
  <R> Format<R> as(Function<T, R> fromStored, Function<R, T> toStored) {
    return new Format<>(
        (out, field, value) -> writer.write(out, field, toStored.apply(value)),
        reader.andThen(fromStored));
  }

  /** Reads a value that equals the constant as that constant, which takes no heap. */
  Format<T> sharing(T constant) {
    return new Format<>(writer, reader.andThen(value -> constant.equals(value) ? constant : value));
  }

  /** A list as a single field. Within a record, {@link Out#putAll} is shorter. */
  Format<List<T>> list() {
    return message((values, out) -> out.putAll(1, this, values), in -> in.all(1, this));
  }
}
