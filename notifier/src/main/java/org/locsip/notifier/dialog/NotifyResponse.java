package org.locsip.notifier.dialog;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.event.SendResult.Kind;
import org.locsip.notifier.model.Rates;

/**
 * The final response to a NOTIFY. A timeout is a 408, and a transport failure a 503.
 *
 * @param rates the new rates that a 2xx asks for (RFC 6446 9.3)
 * @param hopDown whether nothing at all came from the next hop
 */
public record NotifyResponse(
    int status, @Nullable Duration retryAfter, @Nullable Rates rates, boolean hopDown) {

  public static final NotifyResponse OK = new NotifyResponse(200, null, null);

  /** No response: it was not sent, as this node cannot be sure that the dialog is still its own. */
  public static final NotifyResponse NOT_YET = new NotifyResponse(1, null, null);

  /** No response: we stopped its retransmissions. It may have arrived all the same. */
  public static final NotifyResponse CANCELLED = new NotifyResponse(2, null, null);

  public NotifyResponse(int status, @Nullable Duration retryAfter, @Nullable Rates rates) {
    this(status, retryAfter, rates, false);
  }

  /** RFC 6665 4.2.2, but for a timeout: the watcher may be back, and wants its events then. */
  public static boolean endsSubscription(int status) {
    return switch (status) {
      case 404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604 -> true;
      default -> false;
    };
  }

  SendResult result() {
    return new SendResult(kind(), retryAfter, rates, hopDown || status < 100 ? 0 : status, null);
  }

  private Kind kind() {
    return switch (status) {
      case 1 -> Kind.NOT_SERVED;
      case 2 -> Kind.CANCELLED;
      case 408 -> Kind.TIMED_OUT;
      // A proxy cannot reach the watcher: 430 of RFC 5626, and Kamailio's 477 and 478.
      case 430, 477, 478 -> Kind.UNREACHABLE;
      default -> {
        if (endsSubscription(status)) {
          yield Kind.GONE;
        } else if (status < 300 || hopDown) {
          yield hopDown ? Kind.UNREACHABLE : Kind.ACCEPTED;
        }
        yield status == 486 || status / 100 == 5 || retryAfter != null ? Kind.BUSY : Kind.REFUSED;
      }
    };
  }
}
