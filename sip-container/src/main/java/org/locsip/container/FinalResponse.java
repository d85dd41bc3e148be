package org.locsip.container;

import gov.nist.javax.sip.header.SIPHeader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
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

  /** The first of {@link #headers}. */
  public Optional<String> header(String name) {
    return headers(name).stream().findFirst();
  }

  /** A header's lines in the order received. Record-Route has one for each URI. */
  public List<String> headers(String name) {
    List<String> values = new ArrayList<>();
    if (message != null) {
      for (Iterator<?> lines = message.getHeaders(name); lines.hasNext(); ) {
        values.add(((SIPHeader) lines.next()).getHeaderValue());
      }
    }
    return values;
  }

  @Nullable Response message() {
    return message;
  }
}
