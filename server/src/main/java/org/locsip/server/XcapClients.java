package org.locsip.server;

import java.net.URI;
import java.util.List;
import org.locsip.policy.RulesReader;
import org.locsip.server.setup.ServerContext;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.ListClient;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.UrlFetcher;
import org.locsip.xcap.Xdms;

/**
 * What the server fetches over HTTP, from the XDMS that the settings name.
 *
 * @param changeUnannounced whether a document may change without the built-in XDMS telling us
 */
record XcapClients(
    Xdms xdms, RulesClient rules, ListClient lists, UrlFetcher urls, boolean changeUnannounced) {

  static XcapClients start(ServerContext server) {
    Settings settings = server.settings();
    Xdms xdms = xdms(settings);
    List<URI> allowed = settings.get(Settings.ALLOWED_URLS);
    HttpLimits documents =
        HttpLimits.DEFAULT.withMaxBytes(settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    HttpLimits regions = HttpLimits.DEFAULT.withMaxBytes(settings.get(Settings.LIMIT_SIP_BODY));
    RulesReader reader =
        new RulesReader(server.xml(), settings.users(), settings.get(Settings.LIMIT_VERTICES));
    return new XcapClients(
        xdms,
        server.keep(new RulesClient(xdms, allowed, reader, documents)),
        server.keep(new ListClient(xdms, allowed, server.xml(), settings.users(), documents)),
        server.keep(new UrlFetcher(xdms, allowed, settings.users(), regions)),
        !xdms.builtIn() || !allowed.isEmpty());
  }

  private static Xdms xdms(Settings settings) {
    String user = settings.get(Settings.XCAP_USER);
    Xdms.Login login =
        user.isEmpty() ? null : new Xdms.Login(user, settings.get(Settings.XCAP_PASSWORD));
    return settings
        .get(Settings.XCAP_ROOT)
        .map(root -> new Xdms(root, false, login, settings.get(Settings.XCAP_CA_FILE).orElse(null)))
        .orElseGet(() -> builtIn(settings));
  }

  private static Xdms builtIn(Settings settings) {
    Xdms local = Xdms.builtIn(settings.localUrl("/xcap-root"));
    return settings.get(Settings.XCAP_PUBLIC_ROOT).map(local::withPublicRoot).orElse(local);
  }
}
