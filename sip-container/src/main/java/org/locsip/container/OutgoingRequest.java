package org.locsip.container;

import java.util.List;
import java.util.Map;

/**
 * A request in a dialog that the application keeps for itself. The container adds Via, Contact,
 * Max-Forwards and Content-Length.
 *
 * @param routeSet the dialog's Record-Route values, nearest first
 * @param headers the others, From, To, Call-ID and CSeq among them, in the order to send
 */
public record OutgoingRequest(
    String method,
    String remoteTarget,
    List<String> routeSet,
    Map<String, String> headers,
    @SuppressWarnings("ArrayRecordComponent") byte[] body) {}
