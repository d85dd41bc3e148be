package org.locsip.settings;

import java.util.Arrays;
import java.util.Set;

/** The parts of LOCSIP 5 that one node can play. */
public enum NodeRole {
  /** The Location Server. */
  LS,
  /** The Resource List Server. */
  RLS,
  /** The Home Subscription Agent. */
  HSA;

  static Set<NodeRole> parseAll(String text) {
    return Set.copyOf(Parsers.list(NodeRole::parse).apply(text));
  }

  private static NodeRole parse(String name) {
    return Arrays.stream(values())
        .filter(role -> role.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(() -> new IllegalArgumentException("expected ls, rls or hsa, not " + name));
  }
}
