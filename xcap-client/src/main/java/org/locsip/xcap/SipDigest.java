package org.locsip.xcap;

import org.apache.hc.client5.http.auth.AuthenticationException;
import org.apache.hc.client5.http.auth.ChallengeType;
import org.apache.hc.client5.http.auth.UsernamePasswordCredentials;
import org.apache.hc.client5.http.impl.auth.AuthChallengeParser;
import org.apache.hc.client5.http.impl.auth.DigestScheme;
import org.apache.hc.client5.http.protocol.HttpClientContext;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.message.ParserCursor;

/** Answers one Digest challenge of a SIP server or proxy (RFC 3261 22), with HttpClient's code. */
final class SipDigest {
  /** HttpClient wants a host, and makes no use of it. */
  private static final HttpHost ANY_HOST = new HttpHost("sip.invalid");

  private final DigestScheme scheme = new DigestScheme();
  private final HttpClientContext context = HttpClientContext.create();
  private final String headerName;

  /** For the first Digest challenge of a 401 or a 407. */
  SipDigest(SipConnection.Message response, Xdms.Login login) throws XcapException {
    boolean proxy = response.status() == 407;
    headerName = proxy ? "Proxy-Authorization" : "Authorization";
    String value =
        response.all(proxy ? "Proxy-Authenticate" : "WWW-Authenticate").stream()
            .filter(each -> each.matches("(?i)Digest\\s.*"))
            .findFirst()
            .orElseThrow(
                () -> new XcapException(response.status(), "the notifier offers no Digest login"));
    try {
      scheme.processChallenge(
          AuthChallengeParser.INSTANCE
              .parse(ChallengeType.TARGET, value, new ParserCursor(0, value.length()))
              .get(0),
          context);
      scheme.isResponseReady(
          ANY_HOST,
          (scope, unused) ->
              new UsernamePasswordCredentials(login.user(), login.password().toCharArray()),
          context);
    } catch (HttpException e) {
      throw new XcapException("the notifier's challenge cannot be read", e);
    }
  }

  /** Whether the password was right, and only the nonce too old. */
  boolean isStale() {
    return !scheme.isChallengeComplete();
  }

  String header(String method, String uri) throws XcapException {
    try {
      return headerName
          + ": "
          + scheme.generateAuthResponse(
              ANY_HOST, new BasicHttpRequest(method, null, null, uri), context);
    } catch (AuthenticationException e) {
      throw new XcapException("the notifier's challenge cannot be answered", e);
    }
  }
}
