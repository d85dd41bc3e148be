package org.locsip.sip.server;

import java.io.IOException;
import java.time.Clock;
import java.util.concurrent.TimeUnit;
import javax.servlet.ServletException;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Keys;
import org.locsip.notifier.MemoryStore;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.OperatorPolicy;
import org.locsip.notifier.RuleSource;
import org.locsip.notifier.Surroundings;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.list.ListPolicy;
import org.locsip.notifier.list.Lists;
import org.locsip.notifier.time.Lanes;
import org.locsip.settings.Role;
import org.locsip.settings.Settings;
import org.locsip.sip.Events;
import org.locsip.sip.Notifications;
import org.locsip.sip.Publishing;
import org.locsip.sip.Subjects;
import org.locsip.sip.Subscribing;
import org.locsip.sip.diff.XcapDiff;
import org.locsip.sip.message.SipNotifySender;
import org.locsip.sip.message.SipSubscribeSender;
import org.locsip.xcap.DocumentChanged;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The modules, put together as the settings say, and running. */
final class Assembly implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Assembly.class);

  private final XcapClients xcap;
  private final SipFront front;
  private final Lanes lanes;
  private final Notifier notifier;
  private final Lists lists;
  private final @Nullable XcapDiff xcapDiff;

  Assembly(Settings settings) throws IOException, ServletException {
    Clock clock = Clock.systemUTC();
    SafeXml xml = new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH));
    Keys keys = new Keys(Secret.load(settings.get(Settings.DATA)));
    xcap = XcapClients.start(settings, xml);
    front = new SipFront(settings);
    lanes = new Lanes(Runtime.getRuntime().availableProcessors(), clock);
    SipNotifySender sender = new SipNotifySender(front.sender());
    BackEnds backEnds = new BackEnds(lanes, new SipSubscribeSender(front.sender()));

    RuleSource fetched = new LoggedRules(xcap.rules(), clock);
    RuleSource rules =
        settings
            .get(Settings.XCAP_DIFF_ROUTE)
            .<RuleSource>map(
                route -> new OutsideChanges(fetched, backEnds, route, this::changedOutside))
            .orElse(fetched);
    Surroundings surroundings =
        new Surroundings(
            operatorPolicy(settings, xcap),
            keys,
            lanes,
            new MemoryStore(),
            rules,
            sender,
            AuditLog::write);
    notifier = new Notifier(surroundings);

    ListPolicy policy = listPolicy(settings, xcap);
    boolean builtIn = xcap.xdms().builtIn();
    Subjects subjects =
        new Subjects(
            xcap.lists(),
            fetched,
            policy,
            settings.get(Settings.ROLES).contains(Role.RLS),
            builtIn);
    lists = new Lists(surroundings, policy, notifier, backEnds, subjects, xml);
    xcapDiff = builtIn ? new XcapDiff(settings, xml, xcap.xdms(), keys, lanes, sender) : null;

    front.start(
        new Events(
            new Subscribing(settings, xml, notifier, lists, subjects, xcap.urls()),
            new Publishing(settings, xml, notifier, policy, clock),
            new Notifications(backEnds, settings.get(Settings.LIMIT_SIP_BODY)),
            xcapDiff == null ? null : xcapDiff.subscribing()));
    LOG.info("Rules from {}", xcap.xdms().root());
  }

  /** Returns, and so lets the XDMS answer, only once the old rules are out of force. */
  void documentChanged(DocumentChanged change) {
    xcap.rules().forget(change.owner());
    notifier.rulesChanged(change.owner()).orTimeout(20, TimeUnit.SECONDS).join();
    xcap.lists().changed(change);
    lists.listsChanged(change.owner());
    if (xcapDiff != null) {
      xcapDiff.documentChanged(change);
    }
  }

  private void changedOutside(UserId owner) {
    xcap.rules().forget(owner);
    notifier.revalidate(owner);
  }

  @Override
  public void close() {
    front.close();
    lanes.close();
    xcap.close();
    if (xcapDiff != null) {
      xcapDiff.close();
    }
  }

  private static OperatorPolicy operatorPolicy(Settings settings, XcapClients xcap) {
    return new OperatorPolicy(
        settings.get(Settings.ALLOW_BY_DEFAULT),
        settings.users(Settings.EMERGENCY_CLIENTS),
        settings.users(Settings.POSITIONING_SOURCES),
        settings.get(Settings.LIMIT_SUBSCRIPTIONS),
        settings.get(Settings.LIMIT_PUBLICATIONS),
        settings.get(Settings.MAX_RATE),
        xcap.changeUnannounced());
  }

  private static ListPolicy listPolicy(Settings settings, XcapClients xcap) {
    return new ListPolicy(
        settings.users(),
        settings.get(Settings.ROLES).contains(Role.LS),
        settings.get(Settings.PEER_DOMAINS),
        settings.get(Settings.CORE_ROUTE).orElse(null),
        settings.get(Settings.LIMIT_LIST_MEMBERS),
        xcap.changeUnannounced());
  }
}
