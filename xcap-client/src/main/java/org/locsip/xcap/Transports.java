package org.locsip.xcap;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the XDMS apart from the hosts of the allow-list, which must neither see its credentials nor
 * use up its connections.
 */
final class Transports implements AutoCloseable {
  private final Transport xdms;
  private final @Nullable Transport otherHosts;

  Transports(Xdms xdms, boolean anyOtherHosts, HttpLimits limits) {
    this.xdms = Transport.to(xdms, limits);
    otherHosts = anyOtherHosts ? Transport.toOtherHosts(limits) : null;
  }

  Transport to(boolean ownXdms) {
    return ownXdms ? xdms : Objects.requireNonNull(otherHosts, "the allow-list is empty");
  }

  @Override
  public void close() {
    xdms.close();
    if (otherHosts != null) {
      otherHosts.close();
    }
  }
}
