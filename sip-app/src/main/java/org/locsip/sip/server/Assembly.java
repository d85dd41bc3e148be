package org.locsip.sip.server;

import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.servlet.ServletException;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Keys;
import org.locsip.notifier.MemoryStore;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.OperatorPolicy;
import org.locsip.notifier.Surroundings;
import org.locsip.notifier.time.Lanes;
import org.locsip.policy.RulesReader;
import org.locsip.settings.Settings;
import org.locsip.sip.Events;
import org.locsip.sip.Publishing;
import org.locsip.sip.Subscribing;
import org.locsip.sip.diff.XcapDiff;
import org.locsip.sip.message.SipNotifySender;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.UrlFetcher;
import org.locsip.xcap.Xdms;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The modules, put together as the settings say, and running. */
final class Assembly implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Assembly.class);

  private final SipFront front;
  private final Lanes lanes;
  private final RulesClient rules;
  private final UrlFetcher urls;
  private final Notifier notifier;
  private final @Nullable XcapDiff xcapDiff;

  Assembly(Settings settings) throws IOException, ServletException {
    Clock clock = Clock.systemUTC();
    SafeXml xml = new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH));
    Keys keys = new Keys(Secret.load(settings.get(Settings.DATA)));
    int maxBodyBytes = settings.get(Settings.LIMIT_SIP_BODY);

    Xdms xdms = xdms(settings);
    List<URI> allowed = settings.get(Settings.ALLOWED_URLS);
    HttpLimits limits = HttpLimits.DEFAULT;
    rules =
        new RulesClient(
            xdms,
            allowed,
            new RulesReader(xml, settings.users(), settings.get(Settings.LIMIT_VERTICES)),
            limits.withMaxBytes(settings.get(Settings.LIMIT_XCAP_DOCUMENT)));
    urls = new UrlFetcher(xdms, allowed, settings.users(), limits.withMaxBytes(maxBodyBytes));

    front = new SipFront(settings);
    lanes = new Lanes(Runtime.getRuntime().availableProcessors(), clock);
    SipNotifySender sender = new SipNotifySender(front.sender());
    notifier =
        new Notifier(
            new Surroundings(
                policy(settings, xdms),
                keys,
                lanes,
                new MemoryStore(),
                new LoggedRules(rules, clock),
                sender,
                AuditLog::write));
    xcapDiff = xdms.builtIn() ? new XcapDiff(settings, xml, xdms, keys, lanes, sender) : null;
    front.start(
        new Events(
            new Subscribing(settings, xml, notifier, urls),
            new Publishing(settings, xml, notifier, clock),
            xcapDiff == null ? null : xcapDiff.subscribing()));
    LOG.info("Rules from {}", xdms.root());
  }

  /** Returns, and so lets the XDMS answer, only once the old rules are out of force. */
  void documentChanged(DocumentChanged change) {
    if (xcapDiff != null) {
      xcapDiff.documentChanged(change);
    }
    rules.forget(change.owner());
    notifier.rulesChanged(change.owner()).orTimeout(20, TimeUnit.SECONDS).join();
  }

  @Override
  public void close() {
    front.close();
    lanes.close();
    rules.close();
    urls.close();
    if (xcapDiff != null) {
      xcapDiff.close();
    }
  }

  private static Xdms xdms(Settings settings) {
    String user = settings.get(Settings.XCAP_USER);
    Xdms.Login login =
        user.isEmpty() ? null : new Xdms.Login(user, settings.get(Settings.XCAP_PASSWORD));
    return settings
        .get(Settings.XCAP_ROOT)
        .map(root -> new Xdms(root, false, login, settings.get(Settings.XCAP_CA_FILE).orElse(null)))
        .orElseGet(() -> Xdms.builtIn(settings.localUrl("/xcap-root")));
  }

  private static OperatorPolicy policy(Settings settings, Xdms xdms) {
    return new OperatorPolicy(
        settings.get(Settings.ALLOW_BY_DEFAULT),
        settings.users(Settings.EMERGENCY_CLIENTS),
        settings.users(Settings.POSITIONING_SOURCES),
        settings.get(Settings.LIMIT_SUBSCRIPTIONS),
        settings.get(Settings.LIMIT_PUBLICATIONS),
        settings.get(Settings.MAX_RATE),
        !xdms.builtIn() || !settings.get(Settings.ALLOWED_URLS).isEmpty());
  }
}
