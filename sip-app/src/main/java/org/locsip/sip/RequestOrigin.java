package org.locsip.sip;

import org.jspecify.annotations.Nullable;

/**
 * The network that an admitted request comes from.
 *
 * @param peerDomain another operator's domain, proved by its certificate; null for our own core,
 *     accounts and commands
 */
public record RequestOrigin(@Nullable String peerDomain) {
  public static final RequestOrigin OWN_NETWORK = new RequestOrigin(null);
}
