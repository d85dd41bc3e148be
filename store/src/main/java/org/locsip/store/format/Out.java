package org.locsip.store.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Map;
import java.util.function.BiConsumer;
import org.infinispan.protostream.TagWriter;
import org.infinispan.protostream.descriptors.WireType;
import org.jspecify.annotations.Nullable;

/** A message being written. Null, false and a whole number 0 are left out. */
record Out(TagWriter wire) {

  <T> Out put(int field, Format<T> format, @Nullable T value) {
    try {
      if (value != null) {
        format.writer().write(this, field, value);
      }
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Leaves out the usual value, so that {@link In#get(int, Format, Object)} shares it again. */
  <T> Out put(int field, Format<T> format, T value, T usual) {
    return value == usual || usual.equals(value) ? this : put(field, format, value);
  }

  Out put(int field, @Nullable String text) {
    return put(field, Format.TEXT, text);
  }

  Out put(int field, boolean flag) {
    return put(field, flag ? 1 : 0);
  }

  Out put(int field, long number) {
    return number == 0 ? this : putNumber(field, number);
  }

  Out put(int field, double real) {
    try {
      wire.writeDouble(field, real);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  <T> Out putAll(int field, Format<T> format, Collection<? extends T> values) {
    if (!values.isEmpty()) {
      for (T value : values) {
        put(field, format, value);
      }
    }
    return this;
  }

  <K, V> Out putMap(int field, Format<K> keys, Format<V> values, Map<K, V> map) {
    for (Map.Entry<K, V> entry : map.entrySet()) {
      putGroup(
          field, entry, (it, out) -> out.put(1, keys, it.getKey()).put(2, values, it.getValue()));
    }
    return this;
  }

  Out putNumber(int field, long number) {
    try {
      wire.writeSInt64(field, number);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A nested message is a group: that has no length in front, so one pass writes it. */
  <T> void putGroup(int field, T value, BiConsumer<T, Out> fields) {
    try {
      wire.writeTag(field, WireType.WIRETYPE_START_GROUP);
      fields.accept(value, this);
      wire.writeTag(field, WireType.WIRETYPE_END_GROUP);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
