package org.locsip.server;

import java.io.IOException;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.servlet.ServletException;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Accounts;
import org.locsip.container.SipContainer;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.TlsCredentials;
import org.locsip.container.transport.TransportLimits;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.server.setup.PeriodicTasks;
import org.locsip.server.setup.ServerContext;
import org.locsip.settings.DiameterSettings;
import org.locsip.settings.HeldSettings;
import org.locsip.settings.NodeRole;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.sip.DereferenceHandler;
import org.locsip.sip.EventPackages;
import org.locsip.sip.LocationServlet;
import org.locsip.sip.RegisterHandler;
import org.locsip.sip.ShardRouter;
import org.locsip.sip.TrustDomain;
import org.locsip.sip.hsa.HomeSubscriptionAgent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The container and its servlet, as the settings place them in the network. */
final class SipListener {
  private static final Logger LOG = LoggerFactory.getLogger(SipListener.class);

  final SipContainer container;

  /** It counts for the other nodes even where this one lacks the role. */
  final HomeSubscriptionAgent agent;

  private final Settings settings;
  private final ListenerConfig config;
  private final TrustDomain trust;

  private final Cluster cluster;

  /** The {@code secret} is not asked for before the node is ready. */
  SipListener(
      ServerContext server,
      OverloadControl overload,
      Cluster cluster,
      Supplier<byte[]> secret,
      Accounts accounts)
      throws IOException {
    this.cluster = cluster;

    settings = server.settings();
    config =
        new ListenerConfig(
            settings.get(Settings.BIND),
            port(settings.get(Settings.SIP_PORT), Settings.SIP_ADVERTISED_PORT),
            tls(),
            settings.get(Settings.SIP_ADVERTISED_HOST).orElse(null),
            settings.get(Settings.SIP_ALIASES));
    try {
      trust = new TrustDomain(settings, accounts);
    } catch (ParseException e) {
      throw new IOException(Settings.PEER_DOMAINS.variable() + ": " + e.getMessage());
    }
    TransportLimits limits =
        new TransportLimits(
            settings.get(Settings.LIMIT_SIP_BODY), settings.get(Settings.TRUSTED_PEERS)::contains);
    container =
        server.keep(
            new SipContainer(
                config, settings.get(Settings.DNS_SERVERS), limits, overload, server.meters()));
    agent =
        new HomeSubscriptionAgent(settings, secret, server.clock(), container.forwarder(), cluster);
  }

  /** A new request for a user who is {@code overloaded} is refused before it is parsed. */
  void start(
      ServerContext server,
      EventPackages events,
      RegisterHandler registers,
      DereferenceHandler dereferences,
      BooleanSupplier ready,
      Predicate<UserId> overloaded)
      throws ServletException {
    agent.follow(container.sender());
    server
        .keep(new PeriodicTasks("locsip-quota"))
        .every(
            Duration.ofMillis(200),
            () -> {
              if (ready.getAsBoolean()) {
                agent.countRestored();
              }
            });
    boolean isAgent = settings.get(Settings.ROLES).contains(NodeRole.HSA);
    Users users = settings.users();
    container.start(
        new LocationServlet(
            trust,
            new ShardRouter(cluster, ready, users),
            isAgent ? agent : null,
            events,
            registers,
            dereferences,
            DiameterSettings.ioi(settings)),
        requestUri -> users.parse(requestUri).filter(overloaded).isPresent());
    ListenerConfig.Tls tls = config.tls();
    LOG.info(
        "SIP on {} port {}, UDP and TCP{}",
        config.address().getHostAddress(),
        config.port().bound(),
        tls == null ? "" : "; TLS on port " + tls.port().bound());
    if (tls == null && !settings.get(Settings.PEER_DOMAINS).isEmpty()) {
      LOG.warn("{} is set, but TLS is off: see docs/lists.md", Settings.PEER_DOMAINS.variable());
    }
  }

  private ListenerConfig.Port port(int bound, Setting<Optional<Integer>> advertised) {
    return new ListenerConfig.Port(bound, settings.get(advertised).orElse(bound));
  }

  private ListenerConfig.@Nullable Tls tls() throws IOException {
    Optional<Integer> port = settings.get(Settings.SIP_TLS_PORT);
    if (port.isEmpty()) {
      return null;
    }
    return new ListenerConfig.Tls(
        port(port.get(), Settings.SIP_ADVERTISED_TLS_PORT),
        TlsCredentials.load(
            file(Settings.SIP_TLS_CERTIFICATE),
            file(Settings.SIP_TLS_KEY),
            file(Settings.SIP_TLS_CA_FILE),
            settings.get(HeldSettings.EMERGENCY_CA_FILE).orElse(null)));
  }

  private Path file(Setting<Optional<Path>> setting) throws IOException {
    String missing = Settings.SIP_TLS_PORT.variable() + " needs " + setting.variable() + " too";
    return settings.get(setting).orElseThrow(() -> new IOException(missing));
  }
}
