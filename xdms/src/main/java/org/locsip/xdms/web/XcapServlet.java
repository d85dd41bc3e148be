package org.locsip.xdms.web;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.locsip.xcap.ServerCredential;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;
import org.locsip.xdms.XcapResponse;
import org.locsip.xdms.XcapServer;

/** Finds out who is asking, and hands the request to the XCAP server. */
final class XcapServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  private final transient AssertedIdentity asserted;
  private final transient DigestLogin digest;
  private final transient XcapServer server;

  XcapServlet(AssertedIdentity asserted, DigestLogin digest, XcapServer server) {
    this.digest = digest;
    this.asserted = asserted;
    this.server = server;
  }

  @Override
  protected void service(HttpServletRequest http, HttpServletResponse out) throws IOException {
    out.setHeader(ServerCredential.ANSWER_HEADER, "1");
    XcapRequest request = request(http);
    InetAddress peer = InetAddress.getByName(http.getRemoteAddr());
    Optional<Requester> requester = asserted.of(request, peer);
    XcapResponse response =
        requester.isPresent()
            ? server.answer(requester.get(), request)
            : digest.answer(
                request, http.getRemoteAddr(), asserted.explain(request, peer), server::answer);
    send(response, out);
  }

  static void send(XcapResponse response, HttpServletResponse out) throws IOException {
    out.setStatus(response.status());
    response
        .headers()
        .forEach((name, values) -> values.lines().forEach(value -> out.addHeader(name, value)));
    // One change alters many resources, which a cache cannot know (RFC 4825 9).
    out.setHeader("Cache-Control", "private, no-cache");
    // A document may hold any extension, XHTML too, and shares its origin with the console.
    out.setHeader("Content-Security-Policy", "sandbox; default-src 'none'");
    out.setHeader("X-Content-Type-Options", "nosniff");
    if (response.status() != HttpServletResponse.SC_NOT_MODIFIED) {
      out.setContentLength(response.body().length);
      out.getOutputStream().write(response.body());
    }
  }

  /** Takes the URI as it came: the container's decoded path has lost "%2F" and ";parameters". */
  static XcapRequest request(HttpServletRequest http) throws IOException {
    String path = http.getRequestURI();
    String context = http.getServletContext().getContextPath();
    String query = http.getQueryString() == null ? "" : "?" + http.getQueryString();
    String target = path.startsWith(context + "/") ? path.substring(context.length() + 1) : "";
    String host = Optional.ofNullable(http.getHeader("Host")).orElseGet(http::getServerName);
    Map<String, String> headers = new HashMap<>();
    for (String name : Collections.list(http.getHeaderNames())) {
      String values = String.join(",", Collections.list(http.getHeaders(name)));
      headers.put(name.toLowerCase(Locale.ROOT), utf8(values));
    }
    // Anybody may say that a proxy ended TLS: it only changes the URLs in that sender's own answer.
    boolean https = http.isSecure() || "https".equals(http.getHeader("X-Forwarded-Proto"));
    String root = (https ? "https://" : "http://") + host + context;
    return new XcapRequest(
        http.getMethod(), root, utf8(target + query), headers, http.getInputStream());
  }

  /** Undertow makes a character of each byte, and clients send UTF-8 without encoding it. */
  private static String utf8(String octets) {
    byte[] bytes = new byte[octets.length()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) octets.charAt(i);
    }
    return new String(bytes, StandardCharsets.UTF_8);
  }
}
