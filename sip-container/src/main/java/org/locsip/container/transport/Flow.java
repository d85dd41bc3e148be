package org.locsip.container.transport;

import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;

/** The path to one peer, a connection or an address on the UDP socket, as the stack sees it. */
public final class Flow extends MessageChannel implements RawMessageChannel {
  private final Endpoint endpoint;
  private final Channel channel;
  private final InetSocketAddress peer;
  private final CertifiedNames certifiedNames;

  Flow(Endpoint endpoint, Channel channel, InetSocketAddress peer, CertifiedNames certifiedNames) {
    this.messageProcessor = endpoint;
    this.endpoint = endpoint;
    this.channel = channel;
    this.peer = peer;
    this.certifiedNames = certifiedNames;
  }

  public Transport transport() {
    return endpoint.over;
  }

  public CertifiedNames certifiedNames() {
    return certifiedNames;
  }

  /** The thread that reads this flow. What is sent from it cannot race with the answer. */
  public Executor thread() {
    return channel.eventLoop();
  }

  /** This server's {@code host:port} as the peer reaches it. */
  public String localHostPort() {
    return endpoint.listening.hostPort(transport(), peer.getAddress());
  }

  /**
   * The URI with which the peer comes back over the same transport.
   *
   * @param sips whether the dialog uses that scheme, which binds every hop and not only this one
   */
  public String localUri(boolean sips) {
    return switch (transport()) {
      case UDP -> "sip:" + localHostPort();
      case TCP -> "sip:" + localHostPort() + ";transport=tcp";
      case TLS -> sips ? "sips:" + localHostPort() : "sip:" + localHostPort() + ";transport=tls";
    };
  }

  /** Whether the peer means this server by that URI. */
  public boolean leadsHere(SipUri uri) {
    boolean tls = uri.isSecure() || "tls".equalsIgnoreCase(uri.getTransportParam());
    Listening listening = endpoint.listening;
    return listening.isOwn(
            uri.getHost(), uri.getPort(), tls ? Transport.TLS : Transport.UDP, peer.getAddress())
        || listening.isOwn(uri.getHost(), uri.getPort(), transport(), peer.getAddress());
  }

  /** Never waits. A lost datagram is the transaction's to repeat. */
  void write(byte[] message) {
    ByteBuf bytes = Unpooled.wrappedBuffer(message);
    var unused = channel.writeAndFlush(isReliable() ? bytes : new DatagramPacket(bytes, peer));
  }

  @Override
  public void sendMessage(SIPMessage message) {
    write(message.encodeAsBytes(getTransport()));
  }

  @Override
  protected void sendMessage(byte[] message, InetAddress address, int port, boolean reconnect) {
    write(message);
  }

  /** The stack calls this for a message that the server addressed to itself. */
  @Override
  public void processMessage(SIPMessage message) {
    sendMessage(message);
  }

  /** Connections outlive transactions, so the stack does not get to close them. */
  @Override
  public void close() {}

  @Override
  public SIPTransactionStack getSIPStack() {
    return messageProcessor.getSIPStack();
  }

  @Override
  public String getTransport() {
    return transport().name();
  }

  @Override
  public boolean isReliable() {
    return transport() != Transport.UDP;
  }

  @Override
  public boolean isSecure() {
    return endpoint.isSecure();
  }

  @Override
  public String getPeerAddress() {
    return NetUtil.toAddressString(peer.getAddress());
  }

  @Override
  protected InetAddress getPeerInetAddress() {
    return peer.getAddress();
  }

  @Override
  protected String getPeerProtocol() {
    return getTransport();
  }

  @Override
  public int getPeerPort() {
    return peer.getPort();
  }

  @Override
  public int getPeerPacketSourcePort() {
    return peer.getPort();
  }

  @Override
  public InetAddress getPeerPacketSourceAddress() {
    return peer.getAddress();
  }

  @Override
  public String getKey() {
    return getTransport() + " " + NetUtil.toSocketAddressString(peer);
  }

  @Override
  public String getViaHost() {
    return getHost();
  }

  @Override
  public int getViaPort() {
    return getPort();
  }
}
