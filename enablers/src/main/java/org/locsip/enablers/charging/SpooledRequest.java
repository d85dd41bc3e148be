package org.locsip.enablers.charging;

import com.google.gson.JsonObject;
import java.util.concurrent.CompletableFuture;
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.Peer;

/** What one line of a spool asks of a peer. */
interface SpooledRequest {
  /** What an answer means for the line. */
  enum Verdict {
    ACCEPTED,
    /** For good. */
    REFUSED,
    SEND_AGAIN
  }

  JsonObject toJson();

  /**
   * Sends it.
   *
   * @param line its number in the spool
   * @param maybeSent whether a peer may have had this line before
   */
  CompletableFuture<DiameterReply> send(Peer peer, long line, boolean maybeSent);

  Verdict judge(DiameterReply.Answer answer);
}
