package org.locsip.notifier.model;

/** What tells one dialog from another (RFC 3261 12). */
public record DialogId(String callId, String localTag, String remoteTag) {}
