package org.locsip.console.api;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.Schedule;
import org.locsip.policy.ScheduleText;
import org.locsip.policy.UsageChanges;

/**
 * What the rule form sends. The exact location has to be asked for by name, so that a misspelt
 * field can never grant it.
 *
 * @param sees {@code exact}, {@code less} or {@code blocked}
 * @param radius with {@code less}: the metres that the position is obscured to
 * @param civic with {@code less}: how much of the address is shown
 * @param during the hours in which anything is shown, as {@link ScheduleText} reads them
 */
public record RuleChange(
    @Nullable String watcher,
    @Nullable String sees,
    @Nullable Integer radius,
    @Nullable String civic,
    @Nullable String during) {
  /** Null for all hours. */
  public @Nullable Schedule schedule() {
    if (during == null) {
      return null;
    } else if (grant() == null) {
      throw new ApiException(400, "A block holds at all hours.");
    }
    try {
      return ScheduleText.parse(during);
    } catch (IllegalArgumentException e) {
      throw new ApiException(400, "The hours cannot be used: " + e.getMessage() + ".");
    }
  }

  /** What the watcher is to see, or null if they are to be blocked. */
  public @Nullable Grant grant() {
    boolean limited = radius != null || civic != null;
    if ("less".equals(sees) && limited) {
      if (radius != null && radius < 1) {
        throw new ApiException(400, "The radius is at least 1 metre.");
      }
      return new Grant(false, level(), radius, UsageChanges.NONE);
    } else if ("exact".equals(sees) && !limited) {
      return Grant.UNRESTRICTED;
    } else if ("blocked".equals(sees) && !limited) {
      return null;
    }
    throw new ApiException(
        400, "\"sees\" is exact, blocked or less. Only less has a radius, a civic level or both.");
  }

  private CivicLevel level() {
    return civic == null
        ? CivicLevel.NONE
        : CivicLevel.parse(civic.toLowerCase(Locale.ROOT))
            .orElseThrow(
                () ->
                    new ApiException(
                        400, "The civic level is country, region, city, building or full."));
  }
}
