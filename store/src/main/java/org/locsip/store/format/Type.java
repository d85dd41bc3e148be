package org.locsip.store.format;

/** One of several classes that may stand in one place, and the number that tells it from them. */
record Type<T>(int number, Class<T> of, Format<T> format) {

  void write(Out out, Object value) {
    out.put(number, format, of.cast(value));
  }
}
