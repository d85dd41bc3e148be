package org.locsip.container;

import java.util.List;
import java.util.Map;

/**
 * A request that starts or continues a dialog that the application keeps for itself. The container
 * adds Via, Contact and Content-Length.
 *
 * @param remoteTarget the Request-URI; with a route it may be a tel or pres URI
 * @param routeSet name-addr values, nearest first
 * @param headers the others, From, To, Call-ID and CSeq among them, in the order to send
 */
public record OutgoingRequest(
    String method,
    String remoteTarget,
    List<String> routeSet,
    Map<String, String> headers,
    @SuppressWarnings("ArrayRecordComponent") byte[] body,
    int maxForwards) {

  public OutgoingRequest(
      String method,
      String remoteTarget,
      List<String> routeSet,
      Map<String, String> headers,
      byte[] body) {
    this(method, remoteTarget, routeSet, headers, body, 70);
  }
}
