package org.locsip.xcap;

import java.time.Duration;

/**
 * The bounds on a client's requests. Past one, the request fails with an {@link XcapException}.
 *
 * @param timeout for a whole request: queueing, DNS, connecting, Digest and the last byte
 * @param maxBytes of a response's body
 * @param connections kept to one host
 * @param maxPending requests under way or waiting for a connection
 */
public record HttpLimits(Duration timeout, int maxBytes, int connections, int maxPending) {

  public static final HttpLimits DEFAULT =
      new HttpLimits(Duration.ofSeconds(5), 4 << 20, 32, 10_000);

  public HttpLimits withMaxBytes(int bytes) {
    return new HttpLimits(timeout, bytes, connections, maxPending);
  }

  public HttpLimits withTimeout(Duration time) {
    return new HttpLimits(time, maxBytes, connections, maxPending);
  }
}
