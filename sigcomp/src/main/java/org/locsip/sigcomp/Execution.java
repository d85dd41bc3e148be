package org.locsip.sigcomp;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The result of a UDVM that reached END-MESSAGE.
 *
 * @param feedback null if the peer's earlier request stands (RFC 4896 9.2)
 * @param parameters null if the peer announced none
 */
@SuppressWarnings("ArrayRecordComponent")
record Execution(
    byte[] output,
    List<StateRequest> requests,
    @Nullable RequestedFeedback feedback,
    @Nullable Parameters parameters,
    long cycles) {
  /**
   * @param item to be returned to the peer, as it goes on the wire; empty for none
   * @param stateless the S bit: the peer needs its saved state no longer
   */
  record RequestedFeedback(byte[] item, boolean stateless) {}
}
