package org.locsip.store.format;

import java.util.List;

/** What the nodes of a cluster send each other. */
final class MessageFormats {

  static final List<Type<?>> TYPES = List.of();

  private MessageFormats() {}
}
