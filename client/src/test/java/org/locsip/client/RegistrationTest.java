package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ALICE;

import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.locsip.client.ScriptedServer.Message;

class RegistrationTest extends Scripted {
  private static final String CHALLENGE =
      "WWW-Authenticate: Digest realm=\"r\", nonce=\"n\", qop=\"auth-int,auth\", algorithm=";

  @Test
  void itStaysRegisteredAndFollowsTheServiceRoute() throws Exception {
    builder.login("bob", "sésame");
    Future<LocationClient> opened = meanwhile(this::client);
    server.answer(server.next(), 401, CHALLENGE + "AKAv1-MD5", CHALLENGE + "SHA-256");
    Message register = server.next();
    assertThat(register.line()).isEqualTo("REGISTER sip:example.com SIP/2.0");
    assertAuthorized(register, "00000001");
    String contacts = "Contact: <sip:other.invalid>;expires=600, " + register.header("Contact");
    String route = "<sip:orig@scscf.invalid;lr>";
    server.answer(register, 200, contacts + ";expires=1", "Service-Route: " + route);
    opened.get();

    Message refresh = server.next();
    assertAuthorized(refresh, "00000002");
    server.answer(refresh, 200, contacts + ";expires=600", "Service-Route: " + route);
    Message subscribe = watch(Query.of(ALICE));
    assertThat(subscribe.header("Route")).endsWith(route);
    assertThat(subscribe.header("P-Asserted-Identity")).isEmpty();

    Future<Boolean> closed =
        meanwhile(
            () -> {
              client().close();
              return true;
            });
    assertThat(server.next().line()).startsWith("SUBSCRIBE");
    Message request = server.next();
    assertThat(request.header("CSeq") + " " + request.header("Expires")).isEqualTo("4 REGISTER 0");
    server.answer(request, 200);
    closed.get();
  }

  @Test
  void aWrongPasswordIsTriedOnceUnlessTheNonceWasStale() throws Exception {
    Future<LocationClient> opened = meanwhile(() -> builder.login("bob", "guess").open());
    server.answer(server.next(), 401, CHALLENGE + "MD5");
    server.answer(server.next(), 401, CHALLENGE + "MD5, stale=true");
    server.answer(server.next(), 401, CHALLENGE + "MD5");
    assertThatThrownBy(opened::get).cause().hasMessageStartingWith("401");
    assertThat(server.hasNoRequest()).isTrue();
  }

  /** RFC 7616 3.4.1. */
  private static void assertAuthorized(Message request, String count) throws Exception {
    String header = request.header("Authorization");
    String cnonce = header.replaceAll(".*cnonce=\"(\\w+)\".*", "$1");
    String secret = sha256("bob:r:sésame");
    String response =
        sha256(
            secret + ":n:" + count + ":" + cnonce + ":auth:" + sha256("REGISTER:sip:example.com"));
    assertThat(header).contains("nc=" + count, "response=\"" + response + '"');
  }

  private static String sha256(String text) throws Exception {
    return HexFormat.of()
        .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
  }
}
