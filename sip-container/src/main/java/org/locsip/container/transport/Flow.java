package org.locsip.container.transport;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;

/** The path to one peer, a TCP connection or an address on the UDP socket, as the stack sees it. */
public final class Flow extends MessageChannel implements RawMessageChannel {
  private final Channel channel;
  private final InetSocketAddress peer;

  Flow(MessageProcessor processor, Channel channel, InetSocketAddress peer) {
    this.messageProcessor = processor;
    this.channel = channel;
    this.peer = peer;
  }

  public Transport transport() {
    return channel instanceof DatagramChannel ? Transport.UDP : Transport.TCP;
  }

  /** The thread that reads this flow. What is sent from it cannot race with the answer. */
  public Executor thread() {
    return channel.eventLoop();
  }

  /** This server's {@code host:port} as the peer reaches it. */
  public String localHostPort() {
    return NetUtil.toSocketAddressString(
        new InetSocketAddress(
            LocalAddresses.facing(messageProcessor.getIpAddress(), peer.getAddress()), getPort()));
  }

  /** The Contact with which the peer comes back over the same transport. */
  public String contact() {
    return "<sip:" + localHostPort() + (isReliable() ? ";transport=tcp>" : ">");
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
    return false;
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
