package org.locsip.container;

import gov.nist.javax.sip.header.SIPHeader;
import java.util.Optional;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;

/**
 * How an outgoing request ended. As RFC 3261 8.1.3.1 has it, a timeout is a 408 and a transport
 * failure a 503.
 */
public final class FinalResponse {
  static final FinalResponse TIMEOUT = new FinalResponse(408, null);
  static final FinalResponse UNREACHABLE = new FinalResponse(503, null);

  private final int status;
  private final @Nullable Response message;

  FinalResponse(int status, @Nullable Response message) {
    this.status = status;
    this.message = message;
  }

  public int status() {
    return status;
  }

  public Optional<String> header(String name) {
    return message != null && message.getHeader(name) instanceof SIPHeader header
        ? Optional.of(header.getHeaderValue())
        : Optional.empty();
  }
}
