package org.locsip.notifier.model;

/**
 * The user on whose behalf the core has sent us a request (RFC 5502, TS 24.229 5.7.1.3A).
 *
 * @param originating whether that user sends the request, rather than receives it
 */
public record ServedUser(String uri, boolean originating) {}
