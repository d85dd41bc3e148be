package org.locsip.sip.message;

import java.text.ParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.container.NextHop;
import org.locsip.container.OutgoingRequest;
import org.locsip.container.RequestSender;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.RemoteParty;
import org.locsip.notifier.backend.SubscribeSender;
import org.locsip.notifier.model.ChargingVector;
import org.locsip.notifier.model.Multipart;
import org.locsip.notifier.model.Part;
import org.locsip.policy.Watcher;

/** Writes back-end SUBSCRIBEs as SIP (LOCSIP 5.3), and reads their answers. */
public record SipSubscribeSender(RequestSender container, String ioi) implements SubscribeSender {
  private static final String ANONYMOUS = "<sip:anonymous@anonymous.invalid>";

  @Override
  public CompletionStage<Response> send(Request request) {
    BackEndRequest interest = request.interest();
    RemoteParty remote = request.remote();
    String uri = requestUri(interest.uri());
    List<String> identities = identities(interest);
    boolean anonymous = interest.watcher().anonymous() || identities.isEmpty();

    Map<String, String> headers = new LinkedHashMap<>();

    headers.put("From", (anonymous ? ANONYMOUS : identities.get(0)) + ";tag=" + request.id());
    headers.put("To", "<" + uri + ">" + (remote == null ? "" : ";tag=" + remote.tag()));
    headers.put("Call-ID", request.id());
    headers.put("CSeq", request.sequence() + " SUBSCRIBE");
    if (!identities.isEmpty()) {
      headers.put("P-Asserted-Identity", String.join(", ", identities));
    }
    if (anonymous) {
      headers.put("Privacy", "id");
    }
    headers.put("Event", interest.event());
    // A dialog that is resumed after a restart may be a list's.
    boolean takesList =
        interest.lists() == BackEndRequest.Lists.OFFERED
            || (interest.lists() == BackEndRequest.Lists.IF_REQUIRED && remote != null);
    if (interest.event().equals("presence")) {
      headers.put("Accept-Contact", "*;+g.oma.locsip");
      headers.put("Supported", GrantTags.OPTION + (takesList ? ", eventlist" : ""));
    }
    headers.put(
        "Accept",
        interest.accept() + (takesList ? ", application/rlmi+xml, multipart/related" : ""));
    headers.put("Expires", Long.toString(request.expires().toSeconds()));
    headers.compute("Priority", (name, absent) -> interest.priority());
    if (interest.chargingVector() != null) {
      headers.put("P-Charging-Vector", ChargingVector.requesting(interest.chargingVector(), ioi));
    }
    byte[] body = new byte[0];
    if (!request.body().isEmpty()) {
      List<Part> parts = request.body();
      Part whole = parts.size() == 1 ? parts.get(0) : Multipart.mixed(parts);
      headers.put("Content-Type", whole.contentType());
      body = whole.content();
    }
    OutgoingRequest outgoing =
        new OutgoingRequest(
            "SUBSCRIBE",
            remote == null ? uri : remote.contact(),
            routes(interest.route(), remote),
            headers,
            body,
            remote == null ? interest.maxForwards() : 70);
    return container.send(outgoing, () -> true).thenApply(SipSubscribeSender::response);
  }

  /** A list may spell a user in ways that SIP does not allow. */
  private static String requestUri(String written) {
    return written.matches("(?i)(sip|tel):[\\w.~!$&'()*+,;=%@:-]+")
        ? written
        : Users.ALL_LOCAL.parse(written).map(UserId::uri).orElse(written);
  }

  /**
   * Another operator could not check a tel URI, so it is told only the SIP ones. RFC 3325 9.1
   * allows one of those, so a number in SIP form yields to a name.
   */
  private static List<String> identities(BackEndRequest interest) {
    Watcher watcher = interest.watcher();
    List<String> identities = new ArrayList<>();
    if (watcher.numberInSipForm() != null
        && watcher.identities().stream().allMatch(UserId::isTel)) {
      identities.add("<" + watcher.numberInSipForm() + ";user=phone>");
    }
    watcher.identities().stream()
        .filter(identity -> interest.route().peerDomain() == null || !identity.isTel())
        .sorted(Comparator.comparing(UserId::uri))
        .forEach(identity -> identities.add("<" + identity.uri() + ">"));
    return identities;
  }

  /** A peer is always entered by its configured route, whatever its Contact says. */
  private static List<String> routes(BackEndRequest.Route route, @Nullable RemoteParty remote) {
    String configured = "<" + route.uri() + (route.uri().contains(";lr") ? ">" : ";lr>");
    if (remote == null) {
      return List.of(configured);
    }
    List<String> routes = new ArrayList<>(remote.routeSet());
    if (route.peerDomain() != null
        && (routes.isEmpty() || !leadsOverTlsTo(route.uri(), routes.get(0)))) {
      routes.add(0, configured);
    }
    return routes;
  }

  private static boolean leadsOverTlsTo(String configured, String route) {
    try {
      NextHop first = NextHop.of(HeaderValue.parse(route).uri(), List.of());
      return first.needsTls()
          && first.host().equalsIgnoreCase(NextHop.of(configured, List.of()).host());
    } catch (ParseException e) {
      return false;
    }
  }

  private static Response response(FinalResponse response) {
    int status = response.status();
    String time = status < 300 ? "Expires" : status == 423 ? "Min-Expires" : "Retry-After";
    String tag =
        response.header("To").map(to -> HeaderValue.parse(to).parameter("tag")).orElse(null);
    String contact = response.header("Contact").map(at -> HeaderValue.parse(at).uri()).orElse(null);
    // RFC 3261 12.1.2: the requester's route set is Record-Route backwards.
    List<String> routeSet = new ArrayList<>(response.headers("Record-Route"));
    Collections.reverse(routeSet);
    return new Response(
        status,
        tag == null || contact == null ? null : new RemoteParty(tag, contact, routeSet),
        HeaderValue.seconds(response.header(time).orElse(null)));
  }
}
