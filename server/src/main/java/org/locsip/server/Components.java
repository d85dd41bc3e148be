package org.locsip.server;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import javax.servlet.ServletException;
import org.locsip.accounts.TrackerTokens;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.KeyDerivation;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.NotifierContext;
import org.locsip.notifier.OperatorPolicy;
import org.locsip.notifier.RuleSource;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.dialog.ShardCheckingSender;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.list.ListPolicy;
import org.locsip.notifier.list.Lists;
import org.locsip.notifier.state.ChangeBroadcaster;
import org.locsip.notifier.state.DocumentChange;
import org.locsip.notifier.time.EventLoops;
import org.locsip.server.setup.DiameterSetup;
import org.locsip.server.setup.EncryptionSetup;
import org.locsip.server.setup.GpmSetup;
import org.locsip.server.setup.PositioningSetup;
import org.locsip.server.setup.ServerContext;
import org.locsip.server.setup.StoreSetup;
import org.locsip.settings.Role;
import org.locsip.settings.Settings;
import org.locsip.sip.AccountCheckingSender;
import org.locsip.sip.EventPackages;
import org.locsip.sip.NotifyHandler;
import org.locsip.sip.PublishHandler;
import org.locsip.sip.SubjectResolver;
import org.locsip.sip.SubscribeHandler;
import org.locsip.sip.SubscribeKeys;
import org.locsip.sip.diff.XcapDiff;
import org.locsip.sip.message.SipNotifySender;
import org.locsip.sip.message.SipSubscribeSender;
import org.locsip.xcap.DocumentChanged;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The modules, put together as the settings say, and running. */
final class Components implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Components.class);

  final Settings settings;
  final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  final XcapClients xcap;
  final StoreSetup state;
  final Notifier notifier;
  final TrackerFixes trackers;
  private final ChangeBroadcaster announcer;
  private final OverloadControl overload = new OverloadControl(System.nanoTime());
  private Runnable drain = () -> {};
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  Components(Settings settings) throws IOException, ServletException {
    this.settings = settings;
    SafeXml xml = new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH));
    ServerContext site = new ServerContext(settings, xml, Clock.systemUTC(), meters, opened::push);
    try {
      state = new StoreSetup(site, () -> overload.shouldBatchWrites(System.nanoTime()));
      AuditRetention retention = new AuditRetention(settings, site.clock(), AuditLog::write);
      TrackerTokens tokens = new TrackerTokens(settings.get(Settings.DATA));
      trackers = new TrackerFixes(tokens, state.cluster(), site.clock());
      xcap = site.keep(XcapClients.start(settings, xml));
      DiameterSetup diameter = new DiameterSetup(site);
      EncryptionSetup encryption = new EncryptionSetup(site, diameter);
      Enablers enablers =
          new Enablers(
              PositioningSetup.start(site),
              GpmSetup.start(site),
              encryption.encryption(),
              diameter.charging());
      EventLoops lanes =
          site.keep(
              new EventLoops(Runtime.getRuntime().availableProcessors(), site.clock(), overload));
      announcer = new ChangeBroadcaster(state.cluster(), lanes);
      notifier = start(site, encryption, enablers, lanes);
      PeriodicTasks periodic = site.keep(new PeriodicTasks());
      periodic.every(TrackerFixes.POLL_INTERVAL, trackers::withdrawRevoked);
      periodic.every(TrackerFixes.LIFETIME, trackers::forgetExpired);
      periodic.every(AuditRetention.INTERVAL, retention);
    } catch (IOException | ServletException | RuntimeException e) {
      closeAll();
      throw e;
    }
  }

  private Notifier start(
      ServerContext site, EncryptionSetup encryption, Enablers enablers, EventLoops lanes)
      throws IOException, ServletException {
    SipListener front =
        site.keep(new SipListener(site, overload, state.cluster(), state.sharedSecret()));
    drain = front::drain;
    BackEnds backEnds = new BackEnds(lanes, new SipSubscribeSender(front.sender()));
    RuleSource fetched = new LoggingRuleSource(xcap.rules(), site.clock());
    RuleSource rules =
        settings
            .get(Settings.XCAP_DIFF_ROUTE)
            .<RuleSource>map(
                route -> new SubscribingRuleSource(fetched, backEnds, route, this::changedOutside))
            .orElse(fetched);
    NotifierContext outside =
        new NotifierContext(
            operatorPolicy(xcap),
            new KeyDerivation(state.sharedSecret()),
            lanes,
            state.store(),
            state.cluster(),
            rules,
            enablers,
            new ShardCheckingSender(
                state.cluster(),
                new AccountCheckingSender(new SipNotifySender(front.sender()), settings),
                meters),
            AuditLog::write,
            meters);
    Notifier core = new Notifier(outside);
    Gauge.builder("locsip.targets.queue", lanes::backlog)
        .description("Tasks that wait for the Targets' threads")
        .register(meters);

    ListPolicy policy = listPolicy(xcap);
    boolean builtIn = xcap.xdms().builtIn();
    boolean servesLists = settings.get(Settings.ROLES).contains(Role.RLS);
    SubjectResolver subjects =
        new SubjectResolver(xcap.lists(), fetched, policy, servesLists, builtIn);
    Lists lists = new Lists(outside, policy, core, backEnds, subjects, site.xml());
    XcapDiff xcapDiff =
        builtIn ? site.keep(new XcapDiff(settings, site.xml(), xcap.xdms(), outside)) : null;
    front.start(
        new EventPackages(
            new SubscribeHandler(
                settings,
                site.xml(),
                core,
                lists,
                subjects,
                xcap.urls(),
                new SubscribeKeys(
                    encryption.gba(),
                    encryption::isInDoubt,
                    settings.users(Settings.EMERGENCY_CLIENTS))),
            new PublishHandler(settings, site.xml(), core, policy, site.clock()),
            new NotifyHandler(backEnds, settings.get(Settings.LIMIT_SIP_BODY)),
            xcapDiff == null ? null : xcapDiff.subscribing()),
        state::isReady,
        lanes::isOverloaded);
    state.start(new NodeShardHandler(core, lists, xcapDiff, xcap, front, trackers, site.clock()));
    LOG.info("Rules from {}", xcap.xdms().root());
    return core;
  }

  /** Returns, and so lets the XDMS answer, only once the old rules are out of force everywhere. */
  void documentChanged(DocumentChanged change) {
    DocumentChange news =
        new DocumentChange(
            change.auid(), change.owner(), change.name(), change.previousEtag(), change.newEtag());
    announcer.announce(news).orTimeout(20, TimeUnit.SECONDS).join();
    notifier.confirmRules(change.owner()).orTimeout(20, TimeUnit.SECONDS).join();
  }

  private void changedOutside(UserId owner) {
    xcap.rules().forget(owner);
    notifier.revalidate(owner);
  }

  @Override
  public void close() {
    drain.run();
    notifier.flush().completeOnTimeout(null, 10, TimeUnit.SECONDS).join();
    state.leave();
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

  private ListPolicy listPolicy(XcapClients xcap) {
    return new ListPolicy(
        settings.users(),
        settings.get(Settings.ROLES).contains(Role.LS),
        settings.get(Settings.PEER_DOMAINS),
        settings.get(Settings.CORE_ROUTE).orElse(null),
        settings.get(Settings.LIMIT_LIST_MEMBERS),
        xcap.changeUnannounced());
  }
}
