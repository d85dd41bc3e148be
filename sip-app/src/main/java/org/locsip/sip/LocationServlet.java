package org.locsip.sip;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import org.locsip.settings.AddressBlocks;
import org.locsip.sip.message.Element;
import org.locsip.sip.message.Headers;
import org.locsip.sip.message.Refusal;
import org.locsip.sip.message.Responder;

/** The Location Server's face to the IMS core (LOCSIP 5.2): checks, hands over, and answers. */
public final class LocationServlet extends SipServlet {
  private static final long serialVersionUID = 1L;
  private static final String METHODS = "SUBSCRIBE, PUBLISH, OPTIONS, REGISTER";
  private static final String EVENTS = "presence";

  private final transient AddressBlocks trustedPeers;
  private final transient Subscribing subscribing;
  private final transient Publishing publishing;

  public LocationServlet(
      AddressBlocks trustedPeers, Subscribing subscribing, Publishing publishing) {
    this.trustedPeers = trustedPeers;
    this.subscribing = subscribing;
    this.publishing = publishing;
  }

  /** Takes every method here, so that none is served before its sender is known to be trusted. */
  @Override
  protected void doRequest(SipServletRequest request) {
    Responder responder = new Responder(request);
    try {
      serve(request, Headers.of(request), responder);
    } catch (Refusal refusal) {
      responder.refuse(refusal);
    } catch (IOException | RuntimeException fault) {
      responder.fail(fault);
    }
  }

  private void serve(SipServletRequest request, Headers headers, Responder responder)
      throws Refusal, IOException {
    InetAddress peer = NetUtil.createInetAddressFromIpAddressString(request.getRemoteAddr());
    if (peer == null || !trustedPeers.contains(peer)) {
      throw new Refusal(403, request.getRemoteAddr() + " is not a trusted peer");
    }
    if (!request.isInitial()) {
      subscribing.inDialog(request, responder);
      return;
    }
    checkRequire(headers);
    switch (request.getMethod()) {
      case "SUBSCRIBE" -> subscribing.initial(request, presence(headers), responder);
      case "PUBLISH" -> {
        presence(headers);
        publishing.publish(request, responder);
      }
      case "OPTIONS" ->
          responder.ok(
              Map.of("Allow", METHODS, "Allow-Events", EVENTS, "Accept", Subscribing.BODY_TYPES));
      // The S-CSCF tells of registrations. Locations do not depend on them.
      case "REGISTER" ->
          responder.ok(
              headers.first("Expires").map(at -> Map.of("Expires", at.value())).orElse(Map.of()));
      default ->
          throw new Refusal(405, request.getMethod() + " is not served", Map.of("Allow", METHODS));
    }
  }

  /** RFC 3261 8.2.2.3. Only "pref" is known, which says that feature tags are in use. */
  static void checkRequire(Headers headers) throws Refusal {
    List<String> unknown =
        headers.all("Require").stream().filter(option -> !option.equals("pref")).toList();
    if (!unknown.isEmpty()) {
      String options = String.join(", ", unknown);
      throw new Refusal(420, "not supported: " + options, Map.of("Unsupported", options));
    }
  }

  static Element presence(Headers headers) throws Refusal {
    return headers
        .first("Event")
        .filter(event -> event.value().equals("presence"))
        .orElseThrow(
            () -> new Refusal(489, "the Event must be presence", Map.of("Allow-Events", EVENTS)));
  }
}
