package org.locsip.container.transport;

import gov.nist.javax.sip.address.SipUri;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;

/** The path to one peer: a connection, or an address on the UDP socket. */
public abstract class Flow {
  /** Something that waits for a message on a flow. */
  public interface CloseListener {
    /** The connection has closed, and all that was read from it has been delivered. */
    void flowFailed();
  }

  private final ListenerConfig config;
  private final SipTransport transport;
  private final InetSocketAddress peer;
  private final CertifiedNames certifiedNames;

  protected Flow(
      ListenerConfig config, SipTransport transport, InetSocketAddress peer, CertifiedNames names) {
    this.config = config;
    this.transport = transport;
    this.peer = peer;
    this.certifiedNames = names;
  }

  /**
   * Never waits. The transaction retransmits a datagram that is lost.
   *
   * @return false if it is known at once that the message cannot go
   */
  public abstract boolean write(byte[] message);

  /** Where a {@link #write} takes effect at once, and is not queued for another thread. */
  public Executor thread() {
    return Runnable::run;
  }

  /** Add it before the {@link #write}, which tells of a connection that had closed already. */
  public void addCloseListener(CloseListener listener) {}

  public void removeCloseListener(CloseListener listener) {}

  /**
   * Closes a connection that we opened, if nothing has been read from it since that {@link
   * System#nanoTime}. TCP sends no keep-alives while data is unacknowledged, and none finds a hung
   * process. One that the peer opened stays, since it may be the only way to reach that peer.
   */
  public void closeIfSilentSince(long nanoTime) {}

  /** The same path to another of the peer's ports, where the transport allows that. */
  public Flow toPort(int port) {
    return this;
  }

  /** Notes that the peer has logged in, so its connection stays like a trusted peer's. */
  public void markAuthenticated() {}

  /** Whether another node took the request from the network, and passed it here. */
  public boolean isRelayed() {
    return false;
  }

  public final SipTransport transport() {
    return transport;
  }

  public final InetSocketAddress peer() {
    return peer;
  }

  public final CertifiedNames certifiedNames() {
    return certifiedNames;
  }

  /** This server's {@code host:port} as the peer reaches it. */
  public final String localHostPort() {
    return config.hostPort(transport, peer.getAddress());
  }

  /**
   * The URI with which the peer comes back over the same transport.
   *
   * @param sips whether the dialog uses that scheme, which binds every hop and not only this one
   */
  public final String localUri(boolean sips) {
    return switch (transport) {
      case UDP -> "sip:" + localHostPort();
      case TCP -> "sip:" + localHostPort() + ";transport=tcp";
      case TLS -> sips ? "sips:" + localHostPort() : "sip:" + localHostPort() + ";transport=tls";
    };
  }

  /** Whether the peer means this server by that URI. */
  public final boolean leadsHere(SipUri uri) {
    boolean tls = uri.isSecure() || "tls".equalsIgnoreCase(uri.getTransportParam());
    return config.isOwn(
            uri.getHost(),
            uri.getPort(),
            tls ? SipTransport.TLS : SipTransport.UDP,
            peer.getAddress())
        || config.isOwn(uri.getHost(), uri.getPort(), transport, peer.getAddress());
  }

  @Override
  public final String toString() {
    return transport + " " + NetUtil.toSocketAddressString(peer);
  }
}
