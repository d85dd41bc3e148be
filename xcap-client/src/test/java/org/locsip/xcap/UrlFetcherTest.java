package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.RULES;
import static org.locsip.xcap.Samples.failure;

import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;

@Timeout(60)
class UrlFetcherTest {
  @AutoClose private final FakeXdms xdms = new FakeXdms();
  @AutoClose private final FakeXdms allowed = new FakeXdms();
  @AutoClose private final FakeXdms forbidden = new FakeXdms();

  @AutoClose
  private final UrlFetcher fetcher =
      new UrlFetcher(
          new Xdms(xdms.root(), true, new Xdms.Login("server", "secret"), null),
          List.of(allowed.url("/maps")),
          Users.ALL_LOCAL,
          LIMITS.withMaxBytes(100));

  private URI url(String text) {
    return URI.create(
        text.replace("ROOT", xdms.root().toString())
            .replace("ALLOWED", "127.0.0.1:" + allowed.port())
            .replace("FORBIDDEN", "127.0.0.1:" + forbidden.port()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"http://ALLOWED/maps/park.xml", "HTTP://ALLOWED/%6Daps/park.xml?v=2#top"})
  void fetchesUnderTheAllowListWithoutOurCredential(String text) {
    allowed.store("/maps/park.xml", "<park/>");
    assertThat(fetcher.fetch(url(text), BOB).join()).asString().isEqualTo("<park/>");
    assertThat(allowed.requests.get(0).header(ServerCredential.HEADER)).isNull();
  }

  @Test
  void fetchesTheUsersOwnNodeFromOurRoot() {
    XcapUri node =
        new XcapUri(
            RULES.auid(),
            RULES.xui(),
            RULES.path(),
            "ruleset/rule[1]/*/gp:location-condition",
            "xmlns(gp=urn:x)");
    xdms.store(node, "<park/>");
    assertThat(fetcher.fetch(node.under(forbidden.root()), ALICE).join())
        .asString()
        .isEqualTo("<park/>");
    assertThat(xdms.requests.get(0).uri().getQuery()).isEqualTo("xmlns(gp=urn:x)");
    assertThat(forbidden.requests).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "http://FORBIDDEN/maps/a, neither",
    "https://ALLOWED/maps/a, neither",
    "http://ALLOWED/maps-private/a, neither",
    "http://ALLOWED/maps%2Fa, neither",
    "http://ALLOWED//maps/a, neither",
    "http://ALLOWED/a?/maps/, neither",
    "http://FORBIDDEN#ALLOWED/maps/a, neither",
    "http://ALLOWED@FORBIDDEN/maps/a, no user",
    "http://user:secret@ALLOWED/maps/a, no user",
    "http://ALLOWED/maps/../a, dot segment",
    "http://ALLOWED/maps/%2e%2E/a, dot segment",
    "http://ALLOWED/maps/..%2Fa, dot segment",
    "http://ALLOWED/maps/..%5Ca, dot segment",
    "http://ALLOWED/maps/..;x/a, dot segment",
    "http://ALLOWED/maps/%252e%252e/a, dot segment",
    "ftp://ALLOWED/maps/a, http or https",
    "/maps/a, http or https",
    "ROOT/resource-lists/users/sip:alice@example.com/index, own documents",
    "ROOT/rls-services/global/index, own documents",
    "ROOT/resource-lists/users/sip:bob@example.com, own documents",
    "ROOT/resource-lists%2Fusers%2Fsip:alice@example.com/users/sip:bob@example.com/x, own documents",
    "ROOT/resource-lists/users/sip:bob@example.com/../sip:alice@example.com/index, dot segment",
    "ROOT/resource-lists/users/sip:bob@example.com/a/~~/../../../sip:alice@example.com/b, dot segment"
  })
  void refusesWithoutConnecting(String text, String cause) {
    assertThat(failure(fetcher.fetch(url(text), BOB)))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
    assertThat(List.of(xdms, allowed, forbidden)).allMatch(server -> server.requests.isEmpty());
  }

  @Test
  void followsNoRedirect() {
    allowed.behaviour =
        exchange -> {
          exchange.getResponseHeaders().set("Location", forbidden.url("/a").toString());
          allowed.send(exchange, 302, "");
        };
    assertThat(failure(fetcher.fetch(allowed.url("/maps/a"), BOB)))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining("redirects are not followed");
    assertThat(forbidden.requests).isEmpty();
  }

  @Test
  void answersNoChallengeFromAnotherHost() {
    allowed.behaviour =
        exchange -> {
          exchange.getResponseHeaders().set("WWW-Authenticate", "Digest realm=\"r\", nonce=\"n\"");
          allowed.send(exchange, 401, "");
        };
    assertThat(failure(fetcher.fetch(allowed.url("/maps/a"), BOB))).hasMessageContaining("401");
    assertThat(allowed.requests).hasSize(1);
  }

  @Test
  void tellsAFaultyUrlFromAFaultyServer() {
    URI url = allowed.url("/maps/a");
    assertThat(failure(fetcher.fetch(url, BOB)))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining("404");
    allowed.always(500, "");
    assertThat(failure(fetcher.fetch(url, BOB))).isInstanceOf(XcapException.class);
    allowed.always(200, "x".repeat(101));
    assertThat(failure(fetcher.fetch(url, BOB))).hasMessageContaining("limit of 100 bytes");
  }
}
