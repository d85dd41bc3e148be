package org.locsip.server.setup;

import java.net.URI;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.gpm.Gpm;
import org.locsip.enablers.http.QueryMonitor;
import org.locsip.enablers.http.XmlService;
import org.locsip.notifier.enabler.Permissions;
import org.locsip.policy.RulesReader;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the client of the Global Permissions Management server. */
public final class GpmSetup {
  private static final Logger LOG = LoggerFactory.getLogger(GpmSetup.class);

  private GpmSetup() {}

  /** Null unless a setting names one. */
  public static @Nullable Permissions start(ServerContext server) {
    Settings settings = server.settings();
    URI url = settings.get(GpmSettings.URL).orElse(null);
    if (url == null) {
      return null;
    }
    Duration timeout = settings.get(GpmSettings.TIMEOUT);
    QueryClient client =
        QueryClients.start(
            server,
            url,
            settings.get(GpmSettings.USER),
            settings.get(GpmSettings.PASSWORD),
            GpmSettings.CA_FILE,
            HttpLimits.DEFAULT
                .withTimeout(timeout)
                .withMaxBytes(settings.get(Settings.LIMIT_SIP_BODY)));
    LOG.info("Permissions from the GPM at {}", url.getAuthority());
    return new Gpm(
        new XmlService(client, new QueryMonitor("GPM", server.meters(), server.clock())),
        new RulesReader(server.xml(), settings.users(), settings.get(Settings.LIMIT_VERTICES)),
        timeout);
  }
}
