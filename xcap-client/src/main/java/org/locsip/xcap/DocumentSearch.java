package org.locsip.xcap;

import java.util.List;
import java.util.function.Function;
import org.locsip.location.identity.UserId;

/**
 * The event by which the built-in XDMS, as it starts, lets the server search its documents.
 *
 * @param ownersNaming gives the first owners of documents that hold a user's URI. It reads them all
 */
public record DocumentSearch(Function<UserId, List<UserId>> ownersNaming) {}
