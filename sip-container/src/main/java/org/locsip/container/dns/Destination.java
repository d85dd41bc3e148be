package org.locsip.container.dns;

import java.net.InetSocketAddress;
import org.locsip.container.transport.SipTransport;

/** One socket at which a next hop can be tried. */
public record Destination(InetSocketAddress address, SipTransport transport) {}
