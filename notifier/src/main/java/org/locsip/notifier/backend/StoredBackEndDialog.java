package org.locsip.notifier.backend;

import java.util.List;

/**
 * What a back-end subscription needs to go on in its dialog after a restart.
 *
 * @param id its Call-ID and From tag
 * @param reservedSequence no SUBSCRIBE has had a higher CSeq
 * @param documentTypes the types of the documents that the other server may hold
 */
public record StoredBackEndDialog(
    String id, RemoteParty remote, long reservedSequence, List<String> documentTypes) {}
