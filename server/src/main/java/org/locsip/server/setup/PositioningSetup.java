package org.locsip.server.setup;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.held.Held;
import org.locsip.enablers.mlp.Mlp;
import org.locsip.enablers.positioning.Locator;
import org.locsip.enablers.positioning.PositioningProtocol;
import org.locsip.enablers.positioning.PositioningSource;
import org.locsip.enablers.positioning.QueryLimiter;
import org.locsip.location.pidf.PidfReader;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.settings.PositioningSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The systems to ask for fixes: a HELD server, a GMLC, or both in that order. */
public final class PositioningSetup {
  private static final Logger LOG = LoggerFactory.getLogger(PositioningSetup.class);

  private final ServerContext server;
  private final Settings settings;
  private final PidfReader pidf;

  private PositioningSetup(ServerContext server) {
    this.server = server;
    settings = server.settings();
    pidf = new PidfReader(server.xml(), settings.get(Settings.LIMIT_VERTICES));
  }

  /** Null unless a setting names one. */
  public static @Nullable Positioning start(ServerContext server) {
    Settings settings = server.settings();
    PositioningSetup setup = new PositioningSetup(server);
    List<PositioningSource> sources = new ArrayList<>();
    settings.get(PositioningSettings.HELD_URL).map(setup::held).ifPresent(sources::add);
    settings.get(PositioningSettings.MLP_URL).map(setup::mlp).ifPresent(sources::add);
    return sources.isEmpty()
        ? null
        : new Locator(
            sources,
            settings.get(PositioningSettings.TIMEOUT),
            settings.get(PositioningSettings.POLL_INTERVAL));
  }

  private PositioningSource held(URI url) {
    String user = settings.get(PositioningSettings.HELD_USER);
    String password = settings.get(PositioningSettings.HELD_PASSWORD);
    return source("HELD", new Held(server.xml(), pidf), url, user, password);
  }

  /** MLP carries its credentials in each request's own header. */
  private PositioningSource mlp(URI url) {
    Mlp.Client client =
        new Mlp.Client(
            settings.get(PositioningSettings.MLP_CLIENT),
            settings.get(PositioningSettings.MLP_PASSWORD),
            settings.get(PositioningSettings.MLP_SERVICE));
    return source(
        "MLP",
        new Mlp(client, settings.get(PositioningSettings.MLP_VERSION), server.xml(), pidf),
        url,
        "",
        "");
  }

  private PositioningSource source(
      String name, PositioningProtocol protocol, URI url, String user, String password) {
    int concurrency = settings.get(PositioningSettings.CONCURRENCY);
    int maxBytes = settings.get(Settings.LIMIT_SIP_BODY);
    HttpLimits limits = new HttpLimits(Locator.LONGEST, maxBytes, concurrency, concurrency);
    QueryClient client =
        QueryClients.start(server, url, user, password, PositioningSettings.CA_FILE, limits);
    QueryLimiter throttle = new QueryLimiter(settings.get(PositioningSettings.RATE), concurrency);
    LOG.info("Fixes over {} from {}", name, url.getAuthority());
    return new PositioningSource(name, protocol, client, throttle, server.meters(), server.clock());
  }
}
