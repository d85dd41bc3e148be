package org.locsip.location.identity;

/** An XCAP document in a user's home directory (RFC 4825 6.2). No part is percent-encoded. */
public record DocumentId(String auid, UserId owner, String name) {}
