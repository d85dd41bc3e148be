package org.locsip.xcap;

/**
 * The built-in XDMS is about to serve a PUT or a DELETE. An observer of this CDI event throws if it
 * could not put a change into force, and the writer then gets 503.
 */
public record WriteProposed() {}
