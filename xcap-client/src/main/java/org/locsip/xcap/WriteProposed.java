package org.locsip.xcap;

/**
 * The built-in XDMS is about to store a PUT or a DELETE. An observer of this CDI event throws if it
 * could not put a change into force, and the writer then gets 503.
 *
 * @param addedBytes by how much the document grows
 */
public record WriteProposed(int addedBytes) {}
