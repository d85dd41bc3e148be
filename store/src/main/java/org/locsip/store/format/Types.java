package org.locsip.store.format;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The classes that may stand in one place, each with a number of its own. */
final class Types<T> {

  private final Map<Class<?>, Type<? extends T>> byClass = new HashMap<>();
  private final Map<Integer, Type<? extends T>> byNumber = new HashMap<>();

  Types(List<? extends Type<? extends T>> types) {
    for (Type<? extends T> type : types) {
      if (byClass.put(type.of(), type) != null || byNumber.put(type.number(), type) != null) {
        throw new IllegalArgumentException(type.of().getName() + " or its number is listed twice");
      }
    }
  }

  Type<? extends T> of(T value) {
    return ofClass(value.getClass());
  }

  /** Throws unless every class under this sealed type is listed. */
  void requireAll(Class<?> type) {
    if (type.isSealed()) {
      List.of(type.getPermittedSubclasses()).forEach(this::requireAll);
    } else {
      ofClass(type);
    }
  }

  private Type<? extends T> ofClass(Class<?> of) {
    Type<? extends T> type = byClass.get(of);
    if (type == null) {
      throw new IllegalArgumentException(of.getName() + " has no stored format");
    }
    return type;
  }

  Type<? extends T> numbered(int number) {
    Type<? extends T> type = byNumber.get(number);
    if (type == null) {
      throw new UnreadableRecordException("this release knows no type " + number);
    }
    return type;
  }
}
