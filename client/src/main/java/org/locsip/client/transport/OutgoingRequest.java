package org.locsip.client.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A request, but for what depends on the flow that it leaves on.
 *
 * @param contactParameters what follows the URI in the Contact, or null for a request without one
 * @param headers whole lines
 */
@SuppressWarnings("ArrayRecordComponent")
public record OutgoingRequest(
    String method,
    String uri,
    List<String> routes,
    @Nullable String contactParameters,
    List<String> headers,
    byte[] body) {

  /** Empty if that is no SIP URI. */
  Optional<NextHop> nextHop() {
    return NextHop.of(routes.isEmpty() ? uri : routes.get(0));
  }

  byte[] encode(String via, String contact) {
    List<String> lines = new ArrayList<>(List.of(method + " " + uri + " SIP/2.0", "Via: " + via));
    routes.forEach(route -> lines.add("Route: " + route));
    lines.addAll(headers);
    if (contactParameters != null) {
      lines.add("Contact: <" + contact + ">" + contactParameters);
    }
    lines.add("Content-Length: " + body.length);
    // Some values are a peer's, and none may start a header of its own.
    lines.replaceAll(line -> line.replace('\r', ' ').replace('\n', ' '));
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    message.writeBytes((String.join("\r\n", lines) + "\r\n\r\n").getBytes(UTF_8));
    message.writeBytes(body);
    return message.toByteArray();
  }
}
