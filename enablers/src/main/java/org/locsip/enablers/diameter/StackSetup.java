package org.locsip.enablers.diameter;

import java.io.IOException;
import java.net.InetAddress;
import java.util.Set;
import java.util.function.Consumer;
import org.jdiameter.api.Configuration;
import org.jdiameter.api.IllegalDiameterStateException;
import org.jdiameter.api.InternalException;
import org.jdiameter.client.api.controller.IPeer;
import org.jdiameter.client.api.controller.IPeerTable;
import org.jdiameter.client.api.fsm.IContext;
import org.jdiameter.client.api.fsm.IFsmFactory;
import org.jdiameter.client.api.fsm.IStateMachine;
import org.jdiameter.client.api.io.IConnection;
import org.jdiameter.client.api.io.IConnectionListener;
import org.jdiameter.client.api.io.TransportException;
import org.jdiameter.client.api.parser.IMessageParser;
import org.jdiameter.client.impl.StackImpl;
import org.jdiameter.client.impl.helpers.AppConfiguration;
import org.jdiameter.client.impl.helpers.EmptyConfiguration;
import org.jdiameter.client.impl.helpers.ExtensionPoint;
import org.jdiameter.client.impl.helpers.Parameters;
import org.jdiameter.client.impl.transport.TransportLayerFactory;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.common.api.statistic.IStatisticManager;
import org.jspecify.annotations.Nullable;

/**
 * A jDiameter client stack with one peer, and our socket and state machine in its extension points.
 * It is public only because jDiameter makes the nested classes by reflection.
 */
public final class StackSetup extends EmptyConfiguration {
  /** RFC 3539 3.4.1. */
  private static final long WATCHDOG_MILLIS = 30_000;

  /** A placeholder that jDiameter requires. {@link PeerSocket} supplies the real addresses. */
  private static final String NO_ADDRESS = "0.0.0.0";

  private final PeerSocket socket;
  private final Consumer<@Nullable IPeer> onChange;
  private volatile @Nullable IPeer peer;
  private volatile @Nullable ReconnectingPeerFsm states;

  StackSetup(
      DiameterOrigin origin,
      Set<DiameterApplication> applications,
      PeerSocket socket,
      Consumer<@Nullable IPeer> onChange) {
    this.socket = socket;
    this.onChange = onChange;
    add(Parameters.OwnDiameterURI, "aaa://" + origin.host() + ":3868");
    add(Parameters.OwnRealm, origin.realm());
    add(Parameters.OwnIPAddress, NO_ADDRESS);
    add(Parameters.OwnProductName, "locsip");
    add(Parameters.OwnFirmwareRevision, 1L);
    add(
        Parameters.ApplicationId,
        applications.stream().map(StackSetup::advertised).toArray(Configuration[]::new));
    add(
        Parameters.PeerTable,
        getInstance()
            .add(Parameters.PeerName, "aaa://peer:3868")
            .add(Parameters.PeerIp, NO_ADDRESS));
    add(Parameters.PeerFSMThreadCount, 1);
    add(Parameters.QueueSize, 4 * Peer.MAX_WAITING);
    add(Parameters.IacTimeOut, WATCHDOG_MILLIS);
    add(Parameters.CeaTimeOut, origin.timeout().toMillis());
    add(Parameters.DwaTimeOut, origin.timeout().toMillis());
    add(Parameters.RecTimeOut, origin.pause().toMillis());
    ((AppConfiguration) getChildren(Parameters.Extensions.ordinal())[ExtensionPoint.Internal.id()])
        .add(ExtensionPoint.InternalTransportFactory, Transport.class.getName())
        .add(ExtensionPoint.InternalPeerFsmFactory, States.class.getName());
  }

  /** Starts only the peer: the stack's router, sessions and timers have no work here. */
  void start() {
    try {
      StackImpl stack = new StackImpl();
      stack.init(this);
      IPeer only =
          stack.getAssemblerFacility().getComponentInstance(IPeerTable.class).getPeer("peer");
      peer = only;
      only.connect();
    } catch (IllegalDiameterStateException | InternalException | IOException e) {
      throw new IllegalStateException("jDiameter refuses its configuration", e);
    }
  }

  void stop() {
    ReconnectingPeerFsm running = states;
    if (running != null) {
      running.halt();
    }
  }

  private static Configuration advertised(DiameterApplication application) {
    return getInstance()
        .add(Parameters.VendorId, application.vendor())
        .add(
            application.accounting() ? Parameters.AcctApplId : Parameters.AuthApplId,
            application.id());
  }

  /** Hands jDiameter our connection. */
  public static final class Transport extends TransportLayerFactory {
    public Transport(Configuration setup, IMessageParser parser) throws TransportException {
      super(setup, parser);
    }

    @Override
    public IConnection createConnection(
        InetAddress remoteAddress,
        IConcurrentFactory threads,
        int remotePort,
        InetAddress localAddress,
        int localPort,
        IConnectionListener listener,
        String security) {
      PeerSocket socket = ((StackSetup) config).socket;
      socket.addConnectionListener(listener);
      return socket;
    }
  }

  /** Hands jDiameter our state machine. */
  public static final class States implements IFsmFactory {
    private final IStatisticManager statistics;

    public States(IStatisticManager statistics) {
      this.statistics = statistics;
    }

    @Override
    public IStateMachine createInstanceFsm(
        IContext context, IConcurrentFactory threads, Configuration config) {
      StackSetup setup = (StackSetup) config;
      ReconnectingPeerFsm states =
          new ReconnectingPeerFsm(
              context,
              threads,
              setup,
              statistics,
              open -> setup.onChange.accept(open ? setup.peer : null));
      setup.states = states;
      return states;
    }
  }
}
