package org.locsip.container.transport;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** A flow over one TCP or TLS connection. */
final class StreamFlow extends Flow {
  private final Channel channel;
  private final Runnable keepOpen;
  private final Set<CloseListener> closeListeners = ConcurrentHashMap.newKeySet();
  private volatile boolean authenticated;
  private volatile long lastReadAt = System.nanoTime();

  StreamFlow(
      ListenerConfig config,
      SipTransport transport,
      InetSocketAddress peer,
      CertifiedNames names,
      Channel channel,
      Runnable keepOpen) {
    super(config, transport, peer, names);
    this.channel = channel;
    this.keepOpen = keepOpen;
  }

  @Override
  public boolean write(byte[] message) {
    var unused = channel.writeAndFlush(Unpooled.wrappedBuffer(message));
    return channel.isActive();
  }

  @Override
  public Executor thread() {
    return channel.eventLoop();
  }

  @Override
  public void addCloseListener(CloseListener listener) {
    closeListeners.add(listener);
  }

  @Override
  public void removeCloseListener(CloseListener listener) {
    closeListeners.remove(listener);
  }

  void notifyClosed() {
    closeListeners.forEach(CloseListener::flowFailed);
  }

  void markRead() {
    lastReadAt = System.nanoTime();
  }

  @Override
  public void closeIfSilentSince(long nanoTime) {
    boolean accepted = channel.parent() != null;
    if (!accepted && lastReadAt - nanoTime <= 0) {
      var unused = channel.close();
    }
  }

  @Override
  public void markAuthenticated() {
    if (!authenticated) {
      authenticated = true;
      keepOpen.run();
    }
  }

  /** Whether the peer is this host: by its certificate, or by a login from that very address. */
  boolean isAuthenticatedAs(String host) {
    return certifiedNames().include(host)
        || (authenticated && host.equals(Hosts.of(peer().getAddress())));
  }
}
