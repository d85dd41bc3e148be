package org.locsip.sip.hsa;

import java.text.ParseException;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.Forwarder;
import org.locsip.container.RequestContext;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Sends requests on (RFC 3261 16), and knows the dialogs in whose route it has put this server. */
record ProxyForwarder(Forwarder forwarder, Signer signer) {
  private static final String MARK = "hsa";

  /** These are for the S-CSCF and the edge of the network, and ask nothing of us. */
  private static final Set<String> HARMLESS_OPTIONS = Set.of("pref", "privacy");

  /** Whether this SUBSCRIBE or NOTIFY follows a Record-Route that we gave its own dialog. */
  boolean recordRouted(SipServletRequest request, RequestContext context) {
    return context
        .ownRouteParameter(MARK)
        .filter(mark -> mark.length() >= Signer.LENGTH)
        .filter(
            mark ->
                signer.signed(
                    mark.substring(0, Signer.LENGTH),
                    signed(request, mark.substring(Signer.LENGTH))))
        .isPresent();
  }

  /**
   * In a dialog that is {@link #recordRouted}: its user's shard, which follows the signature if it
   * is counted.
   */
  static OptionalInt countedIn(RequestContext context) {
    String shard = context.ownRouteParameter(MARK).orElseThrow().substring(Signer.LENGTH);
    return shard.isEmpty() ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(shard));
  }

  /** RFC 3261 16.3. */
  static void check(SipServletRequest request) throws SipRefusal {
    if (request.getMaxForwards() == 0) {
      throw new SipRefusal(483, "Max-Forwards is used up");
    }
    SipHeaders.of(request).requireKnownOptions("Proxy-Require", HARMLESS_OPTIONS);
  }

  /** The listener gets the next hop's response before it is relayed. */
  void forward(
      SipServletRequest request,
      RequestContext context,
      List<String> routes,
      OptionalInt countedIn,
      Responder responder,
      Consumer<FinalResponse> listener)
      throws SipRefusal {
    String shard = countedIn.isPresent() ? Integer.toString(countedIn.getAsInt()) : "";
    try {
      var unused =
          forwarder
              .forward(context, routes, MARK + "=" + signer.sign(signed(request, shard)) + shard)
              .thenAccept(
                  response -> {
                    try {
                      listener.accept(response);
                      relay(context, response, responder);
                    } catch (RuntimeException fault) {
                      responder.fail(fault);
                    }
                  });
    } catch (ParseException e) {
      throw new SipRefusal(400, "cannot send this request on: " + e.getMessage());
    }
  }

  private void relay(RequestContext context, FinalResponse response, Responder responder) {
    if (!forwarder.relay(context, response)) {
      responder.refuse(
          response.status() == 408
              ? new SipRefusal(504, "the next hop did not answer")
              : new SipRefusal(502, "the next hop cannot be reached"));
    }
  }

  /** The Call-ID and the subscriber's tag: all that is known of a dialog when it is signed. */
  private static String[] signed(SipServletRequest request, String shard) {
    SubscriptionTracker.Fields fields = request::getHeader;
    String subscriber = request.getMethod().equals("NOTIFY") ? "To" : "From";
    return Stream.concat(
            Stream.of(request.getCallId(), fields.parameter(subscriber, "tag")), shard.lines())
        .toArray(String[]::new);
  }
}
