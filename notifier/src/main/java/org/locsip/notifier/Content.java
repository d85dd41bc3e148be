package org.locsip.notifier;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.dialog.Part;

/**
 * What a location document says, whether published or sent.
 *
 * @param fix null if the location is unknown
 * @param attachments the objects that it refers to by {@code cid:} URL
 */
public record Content(@Nullable Fix fix, List<Part> attachments) {

  public static final Content UNKNOWN = new Content(null, List.of());

  public Content {
    attachments = List.copyOf(attachments);
  }

  boolean hasPlace() {
    return fix != null && fix.hasPlace();
  }

  /** Of two sources, the newer. One that reports only motion does not hide the other's place. */
  Content orBetter(Content other) {
    if (hasPlace() == other.hasPlace()) {
      return orNewer(other);
    }
    return hasPlace() ? this : other;
  }

  /** The newer of the two. On a tie it is the one that came later. */
  Content orNewer(Content later) {
    return fix == null || (later.fix != null && !isOlder(later.fix, fix)) ? later : this;
  }

  /** A timestamp in whole seconds may stand for any moment of its second. */
  private static boolean isOlder(Fix one, Fix other) {
    Instant time = one.timestamp();
    return time.getNano() == 0
        ? time.getEpochSecond() < other.timestamp().getEpochSecond()
        : time.isBefore(other.timestamp());
  }
}
