package org.locsip.console.api;

import jakarta.servlet.http.Cookie;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.locsip.accounts.Account;
import org.locsip.console.login.Sessions;

/**
 * Browsers' sessions, each in a cookie.
 *
 * @param path where the browser is to send it
 */
public record CookieSessions(String path, Sessions sessions) {
  private static final String EXPIRED = "; Max-Age=0";

  /**
   * Refuses what a page of another origin has made a browser send. Browsers say so in
   * Sec-Fetch-Site or, over plain HTTP, in Origin. Scripts send neither.
   */
  public static void refuseOtherSites(ApiRequest call) {
    boolean ours =
        call.header("Sec-Fetch-Site")
            .map(site -> site.equals("same-origin") || site.equals("none"))
            .or(() -> call.header("Origin").map(origin -> isOwnOrigin(origin, call)))
            .orElse(true);
    if (!ours) {
      throw new ApiException(403, "The request comes from another site.");
    }
  }

  /** A plain request may have been HTTPS as far as a proxy. An HTTPS request never was plain. */
  private static boolean isOwnOrigin(String origin, ApiRequest call) {
    String host = call.header("Host").orElse("");
    return origin.equals("https://" + host)
        || (origin.equals("http://" + host) && !call.request().isSecure());
  }

  /** The answer to a login that the throttle has held back. */
  public static ApiException tooSoon(ApiRequest call, Duration delay) {
    long seconds = delay.toSeconds() + 1;
    call.response().setHeader("Retry-After", Long.toString(seconds));
    return new ApiException(429, "Too many logins have failed. Try again in " + seconds + " s.");
  }

  /** Takes the place of any session that the browser had. */
  public void open(ApiRequest call, Account account) {
    sessions.close(token(call));
    setCookie(call, cookieName(call), sessions.open(account));
    if (cookie(call, logoutCookie(call)).isPresent()) {
      setCookie(call, logoutCookie(call), EXPIRED);
    }
  }

  public Optional<Account> resume(ApiRequest call) throws IOException {
    if (cookie(call, logoutCookie(call)).isPresent()) {
      sessions.close(token(call));
    }
    return sessions.resume(token(call));
  }

  public void close(ApiRequest call) {
    sessions.close(token(call));
    setCookie(call, cookieName(call), EXPIRED);
  }

  /**
   * A page that cannot reach the server logs out by setting this cookie. It cannot remove the
   * session's own, which is HttpOnly.
   */
  public static String logoutCookie(ApiRequest call) {
    return cookieName(call) + "-logout";
  }

  private static String token(ApiRequest call) {
    return cookie(call, cookieName(call)).orElse("");
  }

  private static Optional<String> cookie(ApiRequest call, String name) {
    return Stream.ofNullable(call.request().getCookies())
        .flatMap(Stream::of)
        .filter(each -> each.getName().equals(name))
        .map(Cookie::getValue)
        .findFirst();
  }

  /** Cookies know no ports, and several listeners may run on one host. */
  private static String cookieName(ApiRequest call) {
    return "locsip-" + call.request().getLocalPort();
  }

  /** Behind a proxy that ends TLS, the browser's Origin tells that the cookie can be Secure. */
  private void setCookie(ApiRequest call, String name, String value) {
    boolean tls =
        call.request().isSecure()
            || call.header("Origin").filter(origin -> origin.startsWith("https:")).isPresent();
    String attributes = "; Path=" + path + "; HttpOnly; SameSite=Strict";
    call.response()
        .addHeader("Set-Cookie", name + "=" + value + attributes + (tls ? "; Secure" : ""));
  }
}
