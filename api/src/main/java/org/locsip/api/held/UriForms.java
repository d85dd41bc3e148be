package org.locsip.api.held;

import java.net.InetAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.settings.HeldSettings;
import org.locsip.settings.Settings;

/** Spells a token as a location URI of each scheme that the server has (RFC 5985 6.5). */
final class UriForms {
  private UriForms() {}

  /** {@code asked} is the URL of HELD as the requester has reached it. */
  static List<String> of(String token, URI asked, Settings settings) {
    URI held = settings.get(HeldSettings.PUBLIC_URL).orElse(asked);
    String user = LocationUris.SIP_PREFIX + token + "@" + sipHost(held, settings) + ":";
    List<String> uris = new ArrayList<>();
    uris.add(held.toString().replaceFirst("/?$", "/") + token);
    uris.add(
        "sip:"
            + user
            + settings.get(Settings.SIP_ADVERTISED_PORT).orElse(settings.get(Settings.SIP_PORT)));
    settings
        .get(Settings.SIP_TLS_PORT)
        .map(settings.get(Settings.SIP_ADVERTISED_TLS_PORT)::orElse)
        .ifPresent(port -> uris.add("sips:" + user + port));
    return uris;
  }

  private static String sipHost(URI held, Settings settings) {
    InetAddress bound = settings.get(Settings.BIND);
    String host =
        settings
            .get(Settings.SIP_ADVERTISED_HOST)
            .orElse(
                bound.isAnyLocalAddress() && held.getHost() != null
                    ? held.getHost()
                    : bound.getHostAddress());
    return host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
  }
}
