package org.locsip.sigcomp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/** A terminal's registration and subscription, with the messages that locsip exchanges. */
final class Traffic {
  /** One message, sent by the terminal or to it. */
  record Step(String name, boolean fromTerminal, String text) {
    byte[] bytes() {
      return text.getBytes(UTF_8);
    }
  }

  private static final String CONTACT =
      "<sip:bob@198.51.100.23:5060;comp=sigcomp;sigcomp-id=urn:uuid:5d0f3c1e-7a42-4b6e-9c58-e1a7b3f90d24>";
  private static final String TERMINAL =
      "198.51.100.23:5060;rport;comp=sigcomp;sigcomp-id=\"urn:uuid:5d0f3c1e-7a42-4b6e-9c58-e1a7b3f90d24\"";
  private static final String PROXY =
      "192.0.2.10:5060;comp=sigcomp;sigcomp-id=\"urn:uuid:b81c6f02-33d9-4e07-a5f4-0c92d7e6418b\"";

  private static final String FILTER =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter" xmlns:lf="urn:ietf:params:xml:ns:location-filter" \
      xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"><filter id="depot"><trigger>\
      <lf:enterOrExit><gs:Circle srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>48.2082 16.3738</gml:pos>\
      <gs:radius uom="urn:ogc:def:uom:EPSG::9001">250</gs:radius></gs:Circle></lf:enterOrExit></trigger></filter></filter-set>""";

  private static final String LOCATION =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" \
      xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gbp="urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy" \
      xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0" entity="sip:alice@example.com">\
      <tuple id="location"><status><gp:geopriv><gp:location-info><gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">\
      <gml:pos>48.2%05d 16.3%05d</gml:pos><gs:radius uom="urn:ogc:def:uom:EPSG::9001">%d</gs:radius></gs:Circle></gp:location-info>\
      <gp:usage-rules><gbp:retransmission-allowed>false</gbp:retransmission-allowed></gp:usage-rules><gp:method>GPS</gp:method>\
      </gp:geopriv></status><timestamp>2027-01-02T10:%02d:%02dZ</timestamp></tuple></presence>""";

  private final Random random = new Random(1);
  private final List<Step> steps = new ArrayList<>();

  private Traffic() {}

  /**
   * REGISTER with its challenge, SUBSCRIBE with a geofence, and so many NOTIFYs, each with its
   * answer.
   */
  static List<Step> session(int notifies) {
    Traffic traffic = new Traffic();
    traffic.register();
    traffic.subscribe(notifies);
    return traffic.steps;
  }

  private void register() {
    String dialog =
        "From: <sip:bob@example.com>;tag=%s\nTo: <sip:bob@example.com>\nCall-ID: %s@198.51.100.23\n"
            .formatted(hex(4), hex(16));
    String digest =
        "Digest realm=\"example.com\",nonce=\"" + hex(22) + "\",algorithm=AKAv1-MD5,qop=";
    String binding = "Contact: " + CONTACT + ";expires=600000\n";
    String headers = binding + "Supported: path\nAuthorization: ";
    String user = ",username=\"bob@example.com\",uri=\"sip:example.com\",response=";
    exchange(
        "REGISTER sip:example.com",
        1,
        dialog,
        headers + "Digest realm=\"example.com\",nonce=\"\"" + user + "\"\"\n",
        "",
        "401 Unauthorized",
        "WWW-Authenticate: " + digest + "\"auth\"\n");
    exchange(
        "REGISTER sip:example.com",
        2,
        dialog,
        headers
            + digest
            + "auth,nc=00000001,cnonce=\""
            + hex(8)
            + "\""
            + user
            + "\""
            + hex(16)
            + "\"\n",
        "",
        "200 OK",
        binding
            + "Service-Route: <sip:orig@scscf.example.com;lr>\nP-Associated-URI: <sip:bob@example.com>\n");
  }

  private void subscribe(int notifies) {
    String watcher = "<sip:bob@example.com>;tag=" + hex(4);
    String target = "<sip:alice@example.com>;tag=" + hex(8);
    String callId = "Call-ID: " + hex(16) + "@198.51.100.23\n";
    String server = "Contact: <sip:192.0.2.20:5060>\n";
    exchange(
        "SUBSCRIBE sip:alice@example.com",
        1,
        "From: " + watcher + "\nTo: <sip:alice@example.com>\n" + callId,
        "Route: <sip:orig@scscf.example.com;lr>\nContact: "
            + CONTACT
            + "\nEvent: presence\nExpires: 3600\nAccept: application/pidf+xml\n"
            + "Accept-Contact: *;+g.oma.locsip\nContent-Type: application/simple-filter+xml\n",
        FILTER,
        "200 OK",
        server + "Expires: 3600\n");
    for (int i = 1; i <= notifies; i++) {
      exchange(
          "NOTIFY " + CONTACT.substring(1, CONTACT.length() - 1),
          i,
          "From: " + target + "\nTo: " + watcher + "\n" + callId,
          "Via: SIP/2.0/UDP 192.0.2.20:5060;branch=z9hG4bK"
              + hex(8)
              + "\n"
              + server
              + "Event: presence\nSubscription-State: active;expires="
              + (3600 - 7 * i)
              + "\nSIP-ETag: "
              + hex(8)
              + "\nContent-Type: application/pidf+xml\n",
          LOCATION.formatted(
              random.nextInt(100_000),
              random.nextInt(100_000),
              5 + random.nextInt(30),
              i % 60,
              random.nextInt(60)),
          "200 OK",
          "");
    }
  }

  private void exchange(
      String request,
      int cseq,
      String dialog,
      String headers,
      String body,
      String status,
      String answerHeaders) {
    String method = request.substring(0, request.indexOf(' '));
    boolean fromTerminal = !method.equals("NOTIFY");
    String common =
        "Via: SIP/2.0/UDP %s;branch=z9hG4bK%s\n%sCSeq: %d %s\n"
            .formatted(fromTerminal ? TERMINAL : PROXY, hex(8), dialog, cseq, method);
    add(
        method + " " + cseq,
        fromTerminal,
        request + " SIP/2.0\n" + common + "Max-Forwards: 70\n" + headers,
        body);
    add(
        status + " to " + method + " " + cseq,
        !fromTerminal,
        "SIP/2.0 " + status + "\n" + common + answerHeaders,
        "");
  }

  private void add(String name, boolean fromTerminal, String head, String body) {
    steps.add(
        new Step(
            name,
            fromTerminal,
            (head + "Content-Length: " + body.length() + "\n\n").replace("\n", "\r\n") + body));
  }

  private String hex(int bytes) {
    byte[] value = new byte[bytes];
    random.nextBytes(value);
    return HexFormat.of().formatHex(value);
  }
}
