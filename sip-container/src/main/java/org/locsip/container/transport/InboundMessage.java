package org.locsip.container.transport;

/**
 * A message as it was read.
 *
 * @param readAt by {@link System#nanoTime}
 */
@SuppressWarnings("ArrayRecordComponent")
public record InboundMessage(MessageHead head, byte[] body, Flow flow, long readAt) {}
