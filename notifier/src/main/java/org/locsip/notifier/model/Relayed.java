package org.locsip.notifier.model;

/** A SIP request on its way to the node that serves its shard, or the response on its way back. */
@SuppressWarnings("ArrayRecordComponent")
public record Relayed(byte[] bytes) implements Message {}
