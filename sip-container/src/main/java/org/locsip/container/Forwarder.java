package org.locsip.container;

import java.text.ParseException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.locsip.container.transaction.EncodedResponse;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;

/**
 * The two halves of a transaction-stateful proxy with one branch (RFC 3261 16). Whether a request
 * may be forwarded is for the servlet to decide.
 */
public final class Forwarder {
  private final OutboundRouter router;

  Forwarder(OutboundRouter router) {
    this.router = router;
  }

  /**
   * Sends a copy on (16.6), and stays in the dialog's route. Max-Forwards must be above zero.
   *
   * @param routes the copy's Route values
   * @param mark a URI parameter for our Record-Route, as {@code name=value}
   * @throws ParseException if no request could be sent to that next hop, with the reason
   */
  public CompletableFuture<FinalResponse> forward(
      RequestContext context, List<String> routes, String mark) throws ParseException {
    MessageHead original = context.transaction.withSource();
    Addressing addressing = Addressing.of(original.requestUri(), routes);
    MessageHead copy = addressing.begin(original.method());
    String hops = original.first("Max-Forwards");
    int hopsLeft = (hops == null ? 70 : Integer.parseInt(hops)) - 1;
    copy.fields().add(new Field("Max-Forwards", Integer.toString(hopsLeft)));
    int top = copy.fields().size();
    original.fields().stream()
        .filter(field -> !field.is("Route") && !field.is("Max-Forwards"))
        .forEach(copy.fields()::add);
    String upstream = context.transaction.flow().localUri(addressing.hop().sips());
    BiConsumer<List<Field>, String> recordRoute =
        (fields, downstream) -> {
          // RFC 5658: each side gets a URI that it can reach.
          for (String uri :
              upstream.equals(downstream) ? List.of(upstream) : List.of(upstream, downstream)) {
            fields.add(top, new Field("Record-Route", "<" + uri + ";lr;" + mark + ">"));
          }
        };
    CompletableFuture<FinalResponse> result = new CompletableFuture<>();
    byte[] body = context.transaction.body();
    context.transaction.markForwarded();
    router.start(
        new OutboundRouter.Request(
            copy, body, addressing.hop(), ConnectionPolicy.AS_NEEDED, recordRoute, () -> true),
        result);
    return result;
  }

  /**
   * Answers a forwarded request with the next hop's response (16.7). It goes back by the request's
   * own Via headers, whatever the next hop returned in them.
   *
   * @return false, and nothing is sent, if the next hop gave no response that can be relayed
   */
  public boolean relay(RequestContext context, FinalResponse response) {
    InboundMessage received = response.message();
    if (received == null || received.head().items("Via").size() < 2) {
      return false;
    }
    // Step 6: a 503 would tell the sender that this server is out of service.
    String line =
        response.status() == 503 ? EncodedResponse.statusLine(500) : received.head().startLine();
    context.transaction.respond(
        EncodedResponse.of(new MessageHead(line, received.head().fields()), received.body()));
    return true;
  }
}
