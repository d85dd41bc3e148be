/**
 * The sockets, on Netty, and the framing of messages. JAIN-SIP's own TCP transport blocks while it
 * connects, allocates whatever Content-Length claims, misses the compact form of that header, and
 * drops a malformed request without an answer. Its UDP transport skips a header that it cannot
 * parse, which would turn a garbled identity into no identity.
 */
package org.locsip.container.transport;
