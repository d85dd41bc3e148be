package org.locsip.notifier.model;

import java.time.Instant;

/**
 * Marks a dialog that was made through a location URI. It lasts no longer than the URI does, and
 * its documents name nobody.
 *
 * @param expires when the URI does
 * @param certified whether the subscriber has shown an emergency certificate
 * @param fromTrustedPeer if not, its NOTIFYs go only to where its request came from
 */
public record Dereference(
    Requester requester, Instant expires, boolean certified, boolean fromTrustedPeer) {}
