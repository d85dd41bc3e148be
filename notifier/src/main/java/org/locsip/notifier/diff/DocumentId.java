package org.locsip.notifier.diff;

import org.locsip.location.identity.UserId;

/** A document in a user's home directory (RFC 4825 6.2). No part is percent-encoded. */
public record DocumentId(String auid, UserId owner, String name) {}
