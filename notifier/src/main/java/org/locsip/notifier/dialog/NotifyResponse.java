package org.locsip.notifier.dialog;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Rates;

/**
 * The final response to a NOTIFY. A timeout is a 408, and a transport failure a 503.
 *
 * @param rates the new rates that a 2xx asks for (RFC 6446 9.3)
 */
public record NotifyResponse(int status, @Nullable Duration retryAfter, @Nullable Rates rates) {

  public static final NotifyResponse OK = new NotifyResponse(200, null, null);

  /** No response: it was not sent, as this node cannot be sure that the dialog is still its own. */
  public static final NotifyResponse NOT_YET = new NotifyResponse(1, null, null);

  /** No response: we stopped its retransmissions. It may have arrived all the same. */
  public static final NotifyResponse CANCELLED = new NotifyResponse(2, null, null);

  /** RFC 6665 4.2.2. */
  public static boolean endsSubscription(int status) {
    return switch (status) {
      case 404, 405, 408, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604 -> true;
      default -> false;
    };
  }
}
