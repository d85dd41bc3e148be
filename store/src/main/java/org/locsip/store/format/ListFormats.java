package org.locsip.store.format;

import java.util.List;

/** The records of lists, and of the back-end subscriptions for their far members. */
final class ListFormats {

  static final List<Type<?>> TYPES = List.of();

  private ListFormats() {}
}
