package org.locsip.container;

import gov.nist.javax.sip.header.ContentLength;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.io.IOException;
import java.text.ParseException;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import javax.sip.header.MaxForwardsHeader;
import org.locsip.container.transport.Messages;

/**
 * The two halves of a transaction-stateful proxy with one branch (RFC 3261 16). Whether a request
 * may be forwarded is for the servlet to decide.
 */
public final class Forwarder {
  private final Transactions transactions;

  Forwarder(Transactions transactions) {
    this.transactions = transactions;
  }

  /**
   * Sends a copy on (16.6), and stays in the dialog's route. Max-Forwards must be above zero.
   *
   * @param routes the copy's Route values
   * @param mark a URI parameter for our Record-Route, as {@code name=value}
   * @throws ParseException if no request could be sent to that next hop, with the reason
   */
  public CompletableFuture<FinalResponse> forward(Arrival arrival, List<String> routes, String mark)
      throws ParseException {
    SIPRequest original = arrival.message();
    String target = original.getRequestURI().toString();
    NextHop hop = NextHop.of(target, routes);
    SIPRequest copy = Transactions.addressed(original.getMethod(), target, routes);
    for (Iterator<SIPHeader> headers = original.getHeaders(); headers.hasNext(); ) {
      SIPHeader header = headers.next();
      if (!(header instanceof ContentLength || header instanceof MaxForwardsHeader)) {
        copy.attachHeader((SIPHeader) header.clone(), false);
      }
    }
    int hopsLeft = original.getMaxForwards().getMaxForwards() - 1;
    copy.attachHeader(Messages.header("Max-Forwards", Integer.toString(hopsLeft)), false);
    String upstream = arrival.flow().localUri(hop.sips());
    Transactions.WayBack recordRoute =
        downstream -> {
          // RFC 5658: each side gets a URI that it can reach.
          for (String uri :
              upstream.equals(downstream) ? List.of(upstream) : List.of(upstream, downstream)) {
            copy.addFirst(Messages.header("Record-Route", "<" + uri + ";lr;" + mark + ">"));
          }
        };
    byte[] body = Objects.requireNonNullElse(original.getRawContent(), new byte[0]);
    return transactions.start(copy, body, hop, recordRoute, () -> true);
  }

  /**
   * Answers a forwarded request with the next hop's response (16.7).
   *
   * @return false, and nothing is sent, if the next hop gave none that can be passed on
   */
  public boolean relay(Arrival arrival, FinalResponse response) throws IOException {
    if (!(response.message() instanceof SIPResponse received)
        || received.getViaHeaders().size() < 2) {
      return false;
    }
    SIPResponse copy = (SIPResponse) received.clone();
    // The way back is the request's, whatever the next hop has made of it.
    copy.setHeader((SIPHeader) arrival.message().getViaHeaders().clone());
    if (copy.getStatusCode() == 503) {
      // Step 6: a 503 would tell the sender that this server is out of service.
      copy.getStatusLine().setStatusCode(500);
    }
    try {
      arrival.transaction().sendMessage(copy);
    } finally {
      arrival.request.release();
    }
    return true;
  }
}
