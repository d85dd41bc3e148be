package org.locsip.enablers.diameter;

import java.time.Duration;

/**
 * This node's Diameter identity and timers.
 *
 * @param timeout how long it waits for a connection, and for each answer
 * @param pause how long it waits before it tries a peer again
 */
public record DiameterOrigin(String host, String realm, Duration timeout, Duration pause) {}
