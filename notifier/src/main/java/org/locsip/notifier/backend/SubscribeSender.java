package org.locsip.notifier.backend;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Part;

/** Puts SUBSCRIBEs on the wire, without blocking. */
@FunctionalInterface
public interface SubscribeSender {

  CompletionStage<Response> send(Request request);

  /**
   * A SUBSCRIBE.
   *
   * @param id its Call-ID and From tag
   * @param remote null until the dialog exists
   */
  record Request(
      BackEndRequest interest,
      String id,
      @Nullable RemoteParty remote,
      long sequence,
      Duration expires,
      List<Part> body) {}

  /**
   * Its final response. A timeout is a 408, and a transport failure a 503.
   *
   * @param time from Expires in a 2xx, Min-Expires in a 423, and otherwise Retry-After
   */
  record Response(int status, @Nullable RemoteParty remote, @Nullable Duration time) {
    /** Whether a later SUBSCRIBE may succeed. */
    boolean isTemporary() {
      return status == 408 || status == 480 || status == 486 || status == 600 || status / 100 == 5;
    }

    /** Whether a refresh that fails so may be repeated in its dialog (RFC 6665 4.1.2.2). */
    boolean leavesSubscription() {
      return isTemporary() && status != 480 && status != 501;
    }
  }
}
