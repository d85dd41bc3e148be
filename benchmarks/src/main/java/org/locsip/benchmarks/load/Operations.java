package org.locsip.benchmarks.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;

/** Writes the requests, and says which NOTIFYs each must bring. */
final class Operations {
  private static final String PIDF =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?><presence xmlns=\"urn:ietf:params:xml:ns:pidf\""
          + " xmlns:gp=\"urn:ietf:params:xml:ns:pidf:geopriv10\""
          + " xmlns:gml=\"http://www.opengis.net/gml\""
          + " xmlns:gs=\"http://www.opengis.net/pidflo/1.0\" entity=\"";

  private static final int MAX_PLAIN_BODY = 30_000;

  private final String ownAddress;
  private long serial;

  Operations(String ownAddress) {
    this.ownAddress = ownAddress;
  }

  /** The Call-ID of a lasting subscription. That of any other request has an "o" for the "w". */
  static String dialog(SimulatedTarget target, int watcher) {
    return target.name + ".w" + watcher;
  }

  /** A PUBLISH of the Target's next fix. Watchers without a fence must all be notified. */
  Operation update(SimulatedTarget target, boolean emergency) {
    return update(target, position(target, target.updates + 1), emergency);
  }

  /** The same with a position of the caller's, for a Target without SIP watchers. */
  Operation update(SimulatedTarget target, String position) {
    return update(target, position, false);
  }

  private Operation update(SimulatedTarget target, String position, boolean emergency) {
    int update = target.updates + 1;
    String headers =
        "Expires: 3600\r\nContent-Type: application/pidf+xml\r\n"
            + (target.entityTag == null ? "" : "SIP-If-Match: " + target.entityTag + "\r\n")
            + (emergency ? "Priority: emergency\r\n" : "");
    String callId = once(target);
    Operation operation =
        new Operation(
            target,
            callId,
            request("PUBLISH", target, target.uri(), callId, headers, pidf(target, position)),
            position,
            emergency,
            response -> {
              target.entityTag = response.entityTag();
              target.updates = update;
            });
    if (target.fences == FenceLayout.NONE) {
      for (int watcher = 0; watcher < target.subscribed; watcher++) {
        operation.awaited.add(dialog(target, watcher));
      }
    } else if (target.subscribed > 0 && target.crossedBy(update) >= 0) {
      operation.awaited.add(dialog(target, target.crossedBy(update)));
    }
    return operation;
  }

  /** Skips to the Target's next fix that crosses its {@link FenceLayout#COMMON} fence. */
  Operation crossAll(SimulatedTarget target) {
    while (target.crossedBy(target.updates + 1) < 0) {
      target.updates++;
    }
    Operation operation = update(target, false);
    for (int watcher = 0; watcher < target.subscribed; watcher++) {
      operation.awaited.add(dialog(target, watcher));
    }
    return operation;
  }

  /** The subscription of the Target's next watcher, with that watcher's fence. */
  Operation watch(SimulatedTarget target) {
    int watcher = target.subscribed;
    String filter =
        target.fences == FenceLayout.NONE ? "" : target.fences.filter(target.number, watcher);
    return subscribe(target, dialog(target, watcher), 3_600, filter, ok -> target.subscribed++);
  }

  /** A subscription that no later update is checked against; with no lifetime, a fetch. */
  Operation subscribe(SimulatedTarget target, int seconds) {
    return subscribe(target, once(target), seconds, "", ok -> {});
  }

  private Operation subscribe(
      SimulatedTarget target,
      String callId,
      int seconds,
      String filter,
      Consumer<ReceivedMessage> onSuccess) {
    String headers =
        ("Expires: " + seconds + "\r\nAccept: application/pidf+xml\r\n")
            + ("Contact: <sip:watcher@" + ownAddress + ">\r\nAccept-Contact: *;+g.oma.locsip\r\n")
            + (filter.isEmpty() ? "" : "Content-Type: application/simple-filter+xml\r\n");
    String body = filter;
    if (body.length() > MAX_PLAIN_BODY) {
      headers += "Content-Encoding: gzip\r\n";
      body = gzip(body);
    }
    byte[] request =
        request("SUBSCRIBE", target, target.watcher(target.subscribed), callId, headers, body);
    Operation operation =
        new Operation(target, callId, request, position(target, target.updates), false, onSuccess);
    operation.awaited.add(callId);
    return operation;
  }

  private String once(SimulatedTarget target) {
    return target.name + ".o" + serial;
  }

  private byte[] request(
      String method,
      SimulatedTarget target,
      String from,
      String callId,
      String headers,
      String body) {
    serial++;
    return ((method + " " + target.uri() + " SIP/2.0\r\n")
            + ("Via: SIP/2.0/UDP " + ownAddress + ";branch=z9hG4bK-load-" + serial + "\r\n")
            + ("From: <" + from + ">;tag=t" + serial + "\r\nTo: <" + target.uri() + ">\r\n")
            + ("Call-ID: " + callId + "\r\nCSeq: 1 " + method + "\r\nMax-Forwards: 70\r\n")
            + ("P-Asserted-Identity: <" + from + ">\r\nEvent: presence\r\n" + headers)
            + ("Content-Length: " + body.length() + "\r\n\r\n" + body))
        .getBytes(ISO_8859_1);
  }

  private static String position(SimulatedTarget target, int update) {
    return FenceLayout.position(target.latitude(update), target.longitude(update));
  }

  private static String pidf(SimulatedTarget target, String position) {
    return (PIDF + target.uri() + "\"><tuple id=\"t\"><status><basic>open</basic><gp:geopriv>")
        + "<gp:location-info><gs:Circle srsName=\"urn:ogc:def:crs:EPSG::4326\">"
        + ("<gml:pos>" + position + "</gml:pos>")
        + "<gs:radius uom=\"urn:ogc:def:uom:EPSG::9001\">10</gs:radius></gs:Circle>"
        + "</gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv></status>"
        + ("<timestamp>" + Instant.now() + "</timestamp></tuple></presence>");
  }

  private static String gzip(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(ISO_8859_1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toString(ISO_8859_1);
  }
}
