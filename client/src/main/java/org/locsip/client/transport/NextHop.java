package org.locsip.client.transport;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a SIP URI says about where to send a request.
 *
 * @param port 0, like a null transport, to let DNS say
 * @param compressed whether it has {@code comp=sigcomp} (RFC 3486)
 */
public record NextHop(String host, int port, @Nullable Transport transport, boolean compressed) {
  private static final Pattern URI =
      Pattern.compile(
          "sip(s)?:(?:[^@]*@)?([a-z0-9._-]+|\\[[0-9a-f:.]+])(?::([1-9]\\d{0,4}))?(;.*)?");
  private static final Pattern IPV4 =
      Pattern.compile("(?:(?:25[0-5]|2[0-4]\\d|1?\\d?\\d)(?:\\.(?!$)|$)){4}");
  private static final Pattern CONFIGURED =
      Pattern.compile("(?i)[^@;]*(;(lr|transport=(udp|tcp|tls)|comp=sigcomp)){0,3}");

  /**
   * Reads the URI of the client's server, in which a mistyped parameter must not pass.
   *
   * @throws IllegalArgumentException if it is not one
   */
  public static NextHop ofServer(String uri) {
    return of(uri)
        .filter(unused -> CONFIGURED.matcher(uri).matches())
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'%s' is not a server such as sip:127.0.0.1:5060, sip:example.com;transport=tcp or sips:example.com"
                        .formatted(excerpt(uri))));
  }

  /** Reads a URI, or a header's value that has one in angle brackets. */
  static Optional<NextHop> of(String value) {
    String uri = value.replaceFirst("^[^<]*<([^>]*)>.*", "$1").toLowerCase(Locale.ROOT);
    Matcher form = URI.matcher(uri);
    if (!form.matches()) {
      return Optional.empty();
    }
    int port = form.group(3) == null ? 0 : Integer.parseInt(form.group(3));
    List<String> parameters = form.group(4) == null ? List.of() : List.of(form.group(4).split(";"));
    Transport transport = null;
    for (Transport each : Transport.values()) {
      transport = parameters.contains(each.uriParameter().substring(1)) ? each : transport;
    }
    boolean secure = form.group(1) != null;
    if (port > 65_535 || (secure && transport == Transport.UDP)) {
      return Optional.empty();
    }
    return Optional.of(
        new NextHop(
            form.group(2),
            port,
            secure ? Transport.TLS : transport,
            parameters.contains("comp=sigcomp")));
  }

  /** As the value of a Route. RFC 3261 8.1.1.8 would have a {@code sips:} one bind every hop. */
  public String route() {
    int named = port == 0 && isAddress() ? transportOr(Transport.UDP).defaultPort() : port;
    return "<sip:%s%s%s%s;lr>"
        .formatted(
            host,
            named == 0 ? "" : ":" + named,
            transport == null ? "" : transport.uriParameter(),
            compressed ? ";comp=sigcomp" : "");
  }

  boolean isAddress() {
    return host.startsWith("[") || IPV4.matcher(host).matches();
  }

  Transport transportOr(Transport usual) {
    return transport == null ? usual : transport;
  }
}
