package org.locsip.store.format;

import java.util.List;

/** The records of a Target: its publications and subscriptions. */
final class TargetFormats {

  static final List<Type<?>> TYPES = List.of();

  private TargetFormats() {}
}
