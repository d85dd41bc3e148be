package org.locsip.enablers.diameter;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jdiameter.api.Answer;
import org.jdiameter.api.DisconnectCause;
import org.jdiameter.api.IllegalDiameterStateException;
import org.jdiameter.api.InternalException;
import org.jdiameter.api.Message;
import org.jdiameter.client.api.IEventListener;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.api.controller.IPeer;
import org.jdiameter.client.api.io.TransportException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connection to one peer, across reconnects. jDiameter exchanges capabilities, runs the
 * watchdog, reconnects and matches answers to requests. This class guarantees each request a reply,
 * also on a timeout or a lost connection.
 */
final class PeerConnection {
  private static final Logger LOG = LoggerFactory.getLogger(PeerConnection.class);

  private final DiameterOrigin origin;
  private final PeerSocket socket;
  private final Set<DiameterApplication> applications = new LinkedHashSet<>();
  private final Map<Long, CompletableFuture<DiameterReply>> waiting = new ConcurrentHashMap<>();

  private volatile @Nullable StackSetup stack;
  private volatile @Nullable IPeer open;
  private volatile boolean closing;
  private String reported = "";

  PeerConnection(
      DiameterOrigin origin, InetSocketAddress address, Security security, MeterRegistry meters) {
    this.origin = origin;
    this.socket = new PeerSocket(address, origin.timeout(), security);
    Gauge.builder("locsip.diameter.peer.open", () -> isOpen() ? 1 : 0)
        .tag("peer", socket.getKey())
        .register(meters);
  }

  void advertise(DiameterApplication application) {
    applications.add(application);
    if (application.equals(DiameterApplication.ZN)) {
      socket.requireSafeTransport();
    }
  }

  void start() {
    StackSetup setup = new StackSetup(origin, applications, socket, this::changed);
    stack = setup;
    setup.start();
  }

  boolean isOpen() {
    return open != null;
  }

  CompletableFuture<DiameterReply> send(IMessage request, Function<Message, DiameterReply> reader) {
    IPeer peer = open;
    if (peer == null) {
      return CompletableFuture.completedFuture(new DiameterReply.None("not connected", false));
    }
    CompletableFuture<DiameterReply> reply = new CompletableFuture<>();
    request.setHopByHopIdentifier(peer.getHopByHopIdentifier() & 0xffff_ffffL);
    request.setListener(new Listener(reply, reader));
    waiting.put(request.getHopByHopIdentifier(), reply);
    peer.addMessage(request);
    try {
      // Not through the peer's state machine, which can block its caller and drops silently.
      socket.sendMessage(request);
    } catch (TransportException e) {
      reply.complete(new DiameterReply.None("not connected", false));
    }
    long limit = origin.timeout().toMillis();
    return reply
        .completeOnTimeout(
            new DiameterReply.None("no answer in " + limit + " ms", true), limit, MILLISECONDS)
        .whenComplete(
            (result, never) -> {
              waiting.remove(request.getHopByHopIdentifier());
              peer.remMessage(request);
            });
  }

  /** Sends Disconnect-Peer, and waits briefly for the peer to close. */
  void close() {
    closing = true;
    IPeer peer = open;
    if (peer != null) {
      try {
        peer.disconnect(DisconnectCause.REBOOTING);
        socket.awaitEnd();
      } catch (IllegalDiameterStateException | InternalException e) {
        LOG.debug("Could not disconnect from {}", this, e);
      }
    }
    StackSetup setup = stack;
    if (setup != null) {
      setup.stop();
    }
    socket.release();
    changed(null);
  }

  /** Called with the peer when it opens, and with null each time that it fails or closes. */
  private synchronized void changed(@Nullable IPeer peer) {
    open = closing ? null : peer;
    if (peer == null) {
      waiting
          .values()
          .forEach(
              reply -> reply.complete(new DiameterReply.None("the connection was lost", true)));
    }
    String state = peer == null ? socket.failure() : "open";
    if (closing || state.equals(reported)) {
      return;
    }
    reported = state;
    if (peer == null) {
      LOG.warn("The Diameter peer {} is down, and is tried again and again: {}", this, state);
    } else {
      LOG.info("The Diameter peer {} is open", this);
    }
  }

  @Override
  public String toString() {
    return socket.getKey();
  }

  private record Listener(
      CompletableFuture<DiameterReply> reply, Function<Message, DiameterReply> reader)
      implements IEventListener {
    @Override
    public void receivedSuccessMessage(org.jdiameter.api.Request request, Answer answer) {
      reply.complete(reader.apply(answer));
    }

    @Override
    public void timeoutExpired(org.jdiameter.api.Request request) {
      // The reply has a time-out of its own, so jDiameter's is never set.
    }

    @Override
    public void setValid(boolean valid) {}

    @Override
    public boolean isValid() {
      return true;
    }
  }
}
