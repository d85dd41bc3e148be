package org.locsip.server;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.servlet.ServletException;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.Pairs;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.dialog.ShardCheckingSender;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.feed.Feeds;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.locationuri.LocationUriShards;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.rls.Lists;
import org.locsip.notifier.runtime.EventLoops;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.xcapdiff.DiffNotifier;
import org.locsip.pem.ClientCa;
import org.locsip.server.setup.CredentialsSetup;
import org.locsip.server.setup.DiameterSetup;
import org.locsip.server.setup.EncryptionSetup;
import org.locsip.server.setup.FencesSetup;
import org.locsip.server.setup.GpmSetup;
import org.locsip.server.setup.JvmMetrics;
import org.locsip.server.setup.MemorySetup;
import org.locsip.server.setup.PeriodicTasks;
import org.locsip.server.setup.PositioningSetup;
import org.locsip.server.setup.ServerContext;
import org.locsip.server.setup.StoreSetup;
import org.locsip.settings.DiameterSettings;
import org.locsip.settings.HeldSettings;
import org.locsip.settings.NodeRole;
import org.locsip.settings.PositioningSettings;
import org.locsip.settings.Settings;
import org.locsip.sip.AccountCheckingSender;
import org.locsip.sip.DereferenceHandler;
import org.locsip.sip.EventPackages;
import org.locsip.sip.NotifyHandler;
import org.locsip.sip.PublishHandler;
import org.locsip.sip.RegisterHandler;
import org.locsip.sip.RemoteRegions;
import org.locsip.sip.SipTrace;
import org.locsip.sip.SubjectResolver;
import org.locsip.sip.SubscribeHandler;
import org.locsip.sip.diff.XcapDiff;
import org.locsip.sip.message.SipSubscribeSender;
import org.locsip.sql.DocumentsFolder;
import org.locsip.sql.Postgresql;
import org.locsip.xcap.DocumentChanged;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The composition root: it starts the modules as the settings say, and stops them in reverse order.
 * If one fails to start, those before it are closed. The sockets and the event loops get the node's
 * one {@link OverloadControl}.
 */
final class Components implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Components.class);

  /**
   * Each watched Target then fetches its rules, and those requests must not time out in a queue.
   */
  private static final int CHANGES_AT_ONCE = 64;

  final Settings settings;
  final SafeXml xml;
  final Tracer tracer;
  final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  final XcapClients xcap;
  final StoreSetup state;
  final CredentialsSetup credentials;
  final FencesSetup fences;
  final EventLoops loops;
  final MemoryBudget memory;
  final Notifier notifier;
  final TrackerFixes trackers;
  final ApplicationFeeds applicationFeeds;
  final ApplicationTargets applicationTargets;
  final LocationUris locationUris;
  final @Nullable ClientCa emergencyCa;
  private final OverloadControl overload = new OverloadControl(System.nanoTime());
  private Runnable drain = () -> {};
  private @Nullable PersonQueries people;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  Components(Settings settings, Tracer tracer) throws IOException, ServletException {
    this.tracer = tracer;
    this.settings = settings;
    DocumentsFolder.in(settings.get(Settings.DATA))
        .requireDocumentsIn(Postgresql.of(settings).orElse(null));
    xml = new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH));
    ServerContext server =
        new ServerContext(settings, xml, Clock.systemUTC(), meters, opened::push);
    try {
      JvmMetrics.start(server);
      state = StoreSetup.open(server);
      memory = MemorySetup.start(server);
      AuditRetention retention = new AuditRetention(settings, server.clock(), AuditLog::write);
      credentials = CredentialsSetup.open(server);
      Path caFile = settings.get(HeldSettings.EMERGENCY_CA_FILE).orElse(null);
      emergencyCa = caFile == null ? null : ClientCa.read(caFile);
      locationUris = locationUris(server, caFile != null);
      fences = new FencesSetup(server, state.node(), memory);
      trackers =
          new TrackerFixes(
              credentials.tokens(),
              credentials.applications(),
              state.node(),
              server.clock(),
              settings.get(PositioningSettings.TRACKER_LIFETIME));
      xcap = XcapClients.start(server);
      applicationTargets =
          new ApplicationTargets(listPolicy(), settings.users(Settings.POSITIONING_SOURCES));
      DiameterSetup diameter = DiameterSetup.start(server);
      EncryptionSetup encryption = new EncryptionSetup(server, diameter);
      Enablers enablers =
          new Enablers(
              PositioningSetup.start(server),
              GpmSetup.start(server),
              encryption.encryption(),
              diameter.charging(),
              diameter.credit());
      loops =
          server.keep(
              new EventLoops(Runtime.getRuntime().availableProcessors(), server.clock(), overload));
      applicationFeeds = new ApplicationFeeds(server, credentials.applications(), state.node());
      notifier = start(server, encryption, enablers);
      PeriodicTasks periodic = server.keep(new PeriodicTasks("locsip-periodic"));
      periodic.every(TrackerFixes.POLL_INTERVAL, trackers::withdrawRevoked);
      periodic.every(
          TrackerFixes.POLL_INTERVAL, () -> notifier.withdraw(trackers.revokedSources()));
      periodic.every(TrackerFixes.CLEANUP_INTERVAL, trackers::forgetExpired);
      periodic.every(ApplicationFeeds.POLL_INTERVAL, applicationFeeds::endRemoved);
      periodic.every(
          ApplicationFeeds.POLL_INTERVAL, () -> notifier.endDereferences(locationUris::hasEnded));
      periodic.every(Duration.ofSeconds(1), tracer::expire);
      periodic.every(AuditRetention.INTERVAL, retention);
    } catch (IOException | ServletException | RuntimeException e) {
      closeAll();
      throw e;
    }
  }

  private Notifier start(ServerContext server, EncryptionSetup encryption, Enablers enablers)
      throws IOException, ServletException {
    SipListener sip =
        new SipListener(
            server, overload, state.node(), state.sharedSecret(), credentials.accounts());
    drain = sip.container::drain;
    sip.container.reportAnswersTo(new SipTrace(tracer, settings.users()));
    BackEnds backEnds =
        new BackEnds(
            loops, new SipSubscribeSender(sip.container.sender(), DiameterSettings.ioi(settings)));
    RuleSource fetched = new LoggingRuleSource(xcap.rules(), server.clock());
    NotifierContext context = notifierContext(sip, followed(fetched, backEnds), enablers);
    Notifier core = new Notifier(context);
    Gauge.builder("locsip.targets.queue", loops::backlog)
        .description("Tasks that wait for the Targets' threads")
        .register(meters);

    ListPolicy policy = listPolicy();
    boolean builtIn = xcap.xdms().builtIn();
    boolean servesLists = settings.get(Settings.ROLES).contains(NodeRole.RLS);
    SubjectResolver subjects =
        new SubjectResolver(xcap.lists(), fetched, policy, servesLists, builtIn);
    Lists lists = new Lists(context, policy, core, backEnds, subjects, server.xml());
    Feeds feeds =
        new Feeds(
            context,
            policy,
            subjects,
            applicationFeeds.webhooks,
            core::isOverloaded,
            settings.get(Settings.LIMIT_WAITING_SECONDS));
    XcapDiff xcapDiff =
        builtIn ? XcapDiff.start(settings, server.xml(), xcap.xdms(), context) : null;
    if (xcapDiff != null) {
      server.keep(xcapDiff.reader());
    }
    LocationUriShards uris = new LocationUriShards(state.node(), loops, memory);
    DiffNotifier diffs = xcapDiff == null ? null : xcapDiff.notifier();
    people = personQueries(server, core.personalState(), lists, feeds, uris, diffs);
    sip.start(
        server,
        new EventPackages(
            new SubscribeHandler(
                settings,
                server.xml(),
                core,
                lists,
                subjects,
                new RemoteRegions(xcap.urls(), fences.store()),
                encryption.subscribeKeys()),
            new PublishHandler(settings, server.xml(), core, policy, server.clock()),
            new NotifyHandler(
                backEnds, server.xml(), settings.get(Settings.LIMIT_SIP_BODY), encryption::decrypt),
            xcapDiff == null ? null : xcapDiff.handler()),
        new RegisterHandler(settings, new Pairs(state.node()), policy),
        new DereferenceHandler(
            settings, server.xml(), locationUris, core, encryption.subscribeKeys(), server.clock()),
        state.node()::isReady,
        user -> loops.isOverloaded(ShardKey.of(user)));
    state
        .node()
        .start(
            new NodeShardHandler(
                context.store(),
                core,
                lists,
                feeds,
                uris,
                diffs,
                xcap,
                sip,
                inspectorOf(core),
                fences,
                trackers,
                people,
                server.clock()));

    LOG.info("Rules from {}", xcap.xdms().root());
    return core;
  }

  private NotifierContext notifierContext(SipListener sip, RuleSource rules, Enablers enablers) {
    return new NotifierContext(
        operatorPolicy(xcap),
        new KeyDerivation(state.sharedSecret()),
        loops,
        new ChargingOutbox(state.node(), loops, enablers.charging()),
        state.node(),
        rules,
        fences.store(),
        enablers,
        notifySender(sip),
        new NextHops(loops, meters),
        memory,
        eventBudget(),
        AuditLog::write,
        event -> {
          AuditLog.write(event);
          RequestTrace.pairChanged(tracer, event);
        },
        tracer,
        meters);
  }

  /** With a route for xcap-diff, an outside XDMS is also asked for word of changes. */
  private RuleSource followed(RuleSource fetched, BackEnds backEnds) {
    return settings
        .get(Settings.XCAP_DIFF_ROUTE)
        .<RuleSource>map(
            route ->
                new SubscribingRuleSource(fetched, backEnds, memory, route, this::changedOutside))
        .orElse(fetched);
  }

  private LocationUris locationUris(ServerContext server, boolean takesCertificates) {
    return new LocationUris(
        state.node(),
        new KeyDerivation(state.sharedSecret()),
        server.clock(),
        new KnownRequesters(credentials.applications(), credentials.accounts(), takesCertificates),
        takesCertificates);
  }

  private NotifySender notifySender(SipListener sip) {
    NotifySender wire =
        new AccountCheckingSender(
            sip.container.sender(), settings, credentials.accounts(), locationUris);
    return new ShardCheckingSender(state.node(), wire, meters);
  }

  private PersonQueries personQueries(ServerContext server, @Nullable PersonalState... modules)
      throws IOException {
    List<PersonalState> present = Arrays.stream(modules).filter(Objects::nonNull).toList();
    NodeErasure erasure =
        new NodeErasure(server, state.node(), credentials, fences.store(), present);
    server
        .keep(new PeriodicTasks("locsip-erasures"))
        .every(Duration.ofSeconds(1), erasure::repeatIfOwed);
    return server.keep(
        new PersonQueries(settings.get(Settings.DATA), state.node(), loops, erasure));
  }

  PersonalData personalData() {
    return new PersonalData(state.node(), Objects.requireNonNull(people), memory.nodes());
  }

  ClusterInspector nodes() {
    return new ClusterInspector(state.node(), inspectorOf(notifier)::answer);
  }

  private NodeInspector inspectorOf(Notifier core) {
    return new NodeInspector(settings, state.node(), core.inspector(), tracer, meters);
  }

  /** Returns, and so lets the XDMS answer, only once the old rules are out of force everywhere. */
  void documentsChanged(List<DocumentChanged> changes) {
    for (int i = 0; i < changes.size(); i += CHANGES_AT_ONCE) {
      CompletableFuture.allOf(
              changes.subList(i, Math.min(i + CHANGES_AT_ONCE, changes.size())).stream()
                  .map(this::bringIntoForce)
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    }
  }

  private CompletableFuture<Void> bringIntoForce(DocumentChanged change) {
    RequestTrace.documentChanged(tracer, change);
    DocumentChange message =
        new DocumentChange(
            change.auid(), change.owner(), change.name(), change.previousEtag(), change.newEtag());
    return state
        .node()
        .tellAll(message)
        .toCompletableFuture()
        .orTimeout(20, TimeUnit.SECONDS)
        .thenCompose(told -> notifier.confirmRules(change.owner()).orTimeout(20, TimeUnit.SECONDS));
  }

  private void changedOutside(UserId owner) {
    RequestTrace.changedOutside(tracer, owner);
    xcap.rules().forget(owner);
    notifier.revalidate(owner);
  }

  @Override
  public void close() {
    notifier.beginStop();
    drain.run();
    notifier.flush().completeOnTimeout(null, 10, TimeUnit.SECONDS).join();
    state.node().leave();
    closeAll();
  }

  private void closeAll() {
    while (!opened.isEmpty()) {
      try {
        opened.pop().close();
      } catch (Exception e) {
        LOG.warn("A part of the server did not stop cleanly", e);
      }
    }
  }

  private OperatorPolicy operatorPolicy(XcapClients xcap) {
    return new OperatorPolicy(
        settings.get(Settings.ALLOW_BY_DEFAULT),
        settings.users(Settings.EMERGENCY_CLIENTS),
        settings.users(Settings.POSITIONING_SOURCES),
        settings.get(Settings.LIMIT_SUBSCRIPTIONS),
        settings.get(Settings.LIMIT_PUBLICATIONS),
        settings.get(Settings.MAX_RATE),
        xcap.changeUnannounced());
  }

  private EventBudget eventBudget() {
    return new EventBudget(
        settings.get(Settings.LIMIT_WAITING_EVENTS),
        settings.get(Settings.LIMIT_WAITING_TOTAL),
        Runtime.getRuntime().maxMemory() / 100 * settings.get(Settings.LIMIT_WAITING_HEAP_PERCENT),
        meters);
  }

  ListPolicy listPolicy() {
    return new ListPolicy(
        settings.users(),
        settings.get(Settings.ROLES).contains(NodeRole.LS),
        settings.get(Settings.LOCAL_NUMBERS),
        settings.get(Settings.PEER_DOMAINS),
        settings.get(Settings.CORE_ROUTE).orElse(null),
        settings.get(Settings.LIMIT_LIST_MEMBERS),
        xcap.changeUnannounced());
  }
}
