package org.locsip.xcap;

import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * Reports that the built-in XDMS has stored a change, or cannot tell whether it has. It answers the
 * writer only once every observer of this CDI event has returned. If one fails, the event is
 * repeated, on any node.
 *
 * @param auid the application usage
 * @param name the document's name in its owner's folder
 * @param previousEtag unquoted; null if the document is new
 * @param newEtag unquoted; null if it was deleted
 */
public record DocumentChanged(
    String auid,
    UserId owner,
    String name,
    @Nullable String previousEtag,
    @Nullable String newEtag) {}
