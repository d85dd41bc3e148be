package org.locsip.enablers.diameter;

import java.util.function.Consumer;

/**
 * A request that is a session of its own.
 *
 * @param session what follows our host name in the Session-Id; it is never used for another request
 * @param number counts the application's requests, and makes the End-to-End Identifier
 * @param possibleDuplicate whether a peer may have had it before: the T flag
 * @param body adds the application's own AVPs
 */
public record DiameterRequest(
    String session, long number, boolean possibleDuplicate, Consumer<Avps> body) {}
