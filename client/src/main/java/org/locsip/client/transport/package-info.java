/**
 * The client's sockets, DNS and transactions (RFC 3261 17 and 18). It is not part of the library's
 * API. {@link org.locsip.client.transport.SipStack} is the entry, and all state belongs to the
 * thread of its {@link org.locsip.client.transport.EventLoop}.
 *
 * <p>JAIN-SIP only parses. Its own stack has no place for SigComp or STUN between the socket and
 * the parser, and does not check a TLS server's name. The server's transport is not shared, as it
 * would bring Netty and Restcomm into every application.
 */
package org.locsip.client.transport;
