package org.locsip.encryption;

import org.jspecify.annotations.Nullable;

/**
 * A location document in the clear.
 *
 * @param reason what the Locsip-Reason header would have said, if the cipher text held it
 * @param event the same for Locsip-Event
 * @param wasEncrypted false if the document had no cipher text, as when it has no location
 */
@SuppressWarnings("ArrayRecordComponent")
public record Decrypted(
    byte[] pidf, @Nullable String reason, @Nullable String event, boolean wasEncrypted) {}
