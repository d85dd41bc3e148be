package org.locsip.container;

import java.text.ParseException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.locsip.container.transaction.EncodedResponse;
import org.locsip.container.transport.Head;
import org.locsip.container.transport.Head.Field;
import org.locsip.container.transport.Inbound;

/**
 * The two halves of a transaction-stateful proxy with one branch (RFC 3261 16). Whether a request
 * may be forwarded is for the servlet to decide.
 */
public final class Forwarder {
  private final OutboundRouter departures;

  Forwarder(OutboundRouter departures) {
    this.departures = departures;
  }

  /**
   * Sends a copy on (16.6), and stays in the dialog's route. Max-Forwards must be above zero.
   *
   * @param routes the copy's Route values
   * @param mark a URI parameter for our Record-Route, as {@code name=value}
   * @throws ParseException if no request could be sent to that next hop, with the reason
   */
  public CompletableFuture<FinalResponse> forward(
      RequestContext arrival, List<String> routes, String mark) throws ParseException {
    Head original = arrival.transaction.marked();
    Addressing addressing = Addressing.of(original.requestUri(), routes);
    Head copy = addressing.begin(original.method());
    String hops = original.first("Max-Forwards");
    int hopsLeft = (hops == null ? 70 : Integer.parseInt(hops)) - 1;
    copy.fields().add(new Field("Max-Forwards", Integer.toString(hopsLeft)));
    int top = copy.fields().size();
    original.fields().stream()
        .filter(field -> !field.is("Route") && !field.is("Max-Forwards"))
        .forEach(copy.fields()::add);
    String upstream = arrival.transaction.flow().localUri(addressing.hop().sips());
    Consumer<String> recordRoute =
        downstream -> {
          // RFC 5658: each side gets a URI that it can reach.
          for (String uri :
              upstream.equals(downstream) ? List.of(upstream) : List.of(upstream, downstream)) {
            copy.fields().add(top, new Field("Record-Route", "<" + uri + ";lr;" + mark + ">"));
          }
        };
    CompletableFuture<FinalResponse> result = new CompletableFuture<>();
    byte[] body = arrival.transaction.body();
    departures.start(copy, body, addressing.hop(), recordRoute, () -> true, result);
    return result;
  }

  /**
   * Answers a forwarded request with the next hop's response (16.7). The way back is the request's,
   * whatever the next hop has made of it.
   *
   * @return false, and nothing is sent, if the next hop gave none that can be passed on
   */
  public boolean relay(RequestContext arrival, FinalResponse response) {
    Inbound received = response.message();
    if (received == null || received.head().items("Via").size() < 2) {
      return false;
    }
    // Step 6: a 503 would tell the sender that this server is out of service.
    String line =
        response.status() == 503 ? EncodedResponse.statusLine(500) : received.head().startLine();
    arrival.transaction.respond(
        EncodedResponse.of(new Head(line, received.head().fields()), received.body()));
    return true;
  }
}
