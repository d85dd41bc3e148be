package org.locsip.store.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.infinispan.protostream.TagReader;
import org.infinispan.protostream.descriptors.WireType;
import org.jspecify.annotations.Nullable;

/** A message that has been read. Its fields are asked for in any order, and others are ignored. */
record In(List<Field> fields) {

  /** An element of XML takes two levels, and an operator may allow 512 of those. */
  private static final int MAX_DEPTH = 1_100;

  /** Reads up to the tag that ends a group, or with 0 to the end of the input. */
  static In read(TagReader wire, int endTag, int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new UnreadableRecordException("it is nested too deeply");
    }
    List<Field> fields = new ArrayList<>();
    for (int tag = wire.readTag(); tag != endTag; tag = wire.readTag()) {
      if (tag == 0) {
        throw new UnreadableRecordException("it is cut short");
      }
      fields.add(Field.read(tag, wire, depth));
    }
    return new In(fields);
  }

  /** A field that must be there. */
  <T> T get(int field, Format<T> format) {
    return format.reader().apply(required(field));
  }

  <T> T get(int field, Format<T> format, T usual) {
    return Objects.requireNonNullElse(find(field, format), usual);
  }

  <T> @Nullable T find(int field, Format<T> format) {
    Field found = first(field);
    return found == null ? null : format.reader().apply(found);
  }

  String text(int field) {
    return get(field, Format.TEXT);
  }

  boolean flag(int field) {
    return number(field) != 0;
  }

  long number(int field) {
    Field found = first(field);
    return found == null ? 0 : found.number();
  }

  int integer(int field) {
    return Math.toIntExact(number(field));
  }

  double real(int field) {
    return required(field).real();
  }

  <T> List<T> all(int field, Format<T> format) {
    List<T> values = new ArrayList<>();
    for (Field each : fields) {
      if (each.is(field)) {
        values.add(format.reader().apply(each));
      }
    }
    return List.copyOf(values);
  }

  <K, V> Map<K, V> map(int field, Format<K> keys, Format<V> values) {
    Map<K, V> map = new HashMap<>();
    for (Field each : fields) {
      if (each.is(field)) {
        map.put(each.group().get(1, keys), each.group().get(2, values));
      }
    }
    return Map.copyOf(map);
  }

  int firstField() {
    return fields.isEmpty() ? 0 : WireType.getTagFieldNumber(fields.get(0).tag());
  }

  private Field required(int field) {
    Field found = first(field);
    if (found == null) {
      throw new UnreadableRecordException("field " + field + " is missing");
    }
    return found;
  }

  private @Nullable Field first(int field) {
    for (Field each : fields) {
      if (each.is(field)) {
        return each;
      }
    }
    return null;
  }
}
