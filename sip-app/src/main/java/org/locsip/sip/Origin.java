package org.locsip.sip;

import org.jspecify.annotations.Nullable;

/**
 * On whose word a request is believed.
 *
 * @param peerDomain another operator's domain, proved by its certificate; null for our own core
 */
public record Origin(@Nullable String peerDomain) {
  public static final Origin OWN_NETWORK = new Origin(null);
}
