package org.locsip.policy;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;

/** How much of an address is shown (RFC 6772 6.5.1). Each level adds to those before it. */
public enum CivicLevel {
  NONE(""),
  COUNTRY("country"),
  REGION("A1"),
  CITY("A2 A3"),
  BUILDING("A4 A5 A6 PRD POD STS HNO HNS LMK PC RD RDSEC RDBR RDSUBBR PRM POM"),
  FULL("LOC NAM FLR BLD UNIT ROOM PLC PCN POBOX ADDCODE SEAT");

  private static final Map<String, CivicLevel> FIRST_TO_SHOW = new HashMap<>();

  static {
    for (CivicLevel level : values()) {
      for (String element : level.adds.split(" ", -1)) {
        FIRST_TO_SHOW.put(element, level);
      }
    }
  }

  private final String adds;

  CivicLevel(String adds) {
    this.adds = adds;
  }

  /** The level whose {@link #token} this is. */
  public static Optional<CivicLevel> parse(String token) {
    return Arrays.stream(values()).filter(level -> level.token().equals(token)).findFirst();
  }

  /** As {@code provide-civic} spells it. */
  public String token() {
    return name().toLowerCase(Locale.ROOT);
  }

  CivicLevel finer(CivicLevel other) {
    return compareTo(other) >= 0 ? this : other;
  }

  /** The elements that this level names, or null if the address has none of them. */
  @Nullable CivicAddress reduce(CivicAddress address) {
    Map<String, String> kept = new HashMap<>();
    address
        .elements()
        .forEach(
            (name, value) -> {
              CivicLevel needed = FIRST_TO_SHOW.get(name);
              if (needed != null && compareTo(needed) >= 0) {
                kept.put(name, value);
              }
            });
    return kept.isEmpty() ? null : new CivicAddress(address.language(), kept, List.of());
  }
}
