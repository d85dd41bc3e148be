package org.locsip.notifier.model;

import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/** The news, for every node, that the built-in XDMS has stored a change to a document. */
public record DocumentChange(
    String auid, UserId owner, String name, @Nullable String previousEtag, @Nullable String newEtag)
    implements Message {}
