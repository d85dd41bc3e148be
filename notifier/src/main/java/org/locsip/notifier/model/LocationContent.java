package org.locsip.notifier.model;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/**
 * What a location document says, whether published or sent.
 *
 * @param fix null if the location is unknown
 * @param attachments the objects that it refers to by {@code cid:} URL
 * @param source where it came from, if not by PUBLISH. No watcher is shown that.
 */
public record LocationContent(@Nullable Fix fix, List<Part> attachments, @Nullable String source) {

  public static final LocationContent UNKNOWN = new LocationContent(null, List.of());

  public LocationContent {
    attachments = List.copyOf(attachments);
  }

  public LocationContent(@Nullable Fix fix, List<Part> attachments) {
    this(fix, attachments, null);
  }

  public boolean hasPlace() {
    return fix != null && fix.hasPlace();
  }

  /** Of two sources, the newer. One that reports only motion does not hide the other's place. */
  public LocationContent orBetter(LocationContent other) {
    if (hasPlace() == other.hasPlace()) {
      return orNewer(other);
    }
    return hasPlace() ? this : other;
  }

  /** The newer of the two. On a tie it is the one that came later. */
  public LocationContent orNewer(LocationContent later) {
    return fix == null || (later.fix != null && !isOlder(later.fix, fix)) ? later : this;
  }

  /** False unless both have a fix. */
  public boolean isOlderThan(LocationContent other) {
    return fix != null && other.fix != null && isOlder(fix, other.fix);
  }

  /** A timestamp in whole seconds may stand for any moment of its second. */
  public static boolean isOlder(Fix one, Fix other) {
    Instant time = one.timestamp();
    return time.getNano() == 0
        ? time.getEpochSecond() < other.timestamp().getEpochSecond()
        : time.isBefore(other.timestamp());
  }
}
