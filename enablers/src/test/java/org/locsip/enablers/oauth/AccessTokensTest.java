package org.locsip.enablers.oauth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AccessTokensTest {
  @AutoClose private final FakeIssuer issuer = new FakeIssuer();
  private final AccessTokens tokens =
      new AccessTokens(URI.create(issuer.url()), "locsip", "msisdn");

  @Test
  void aTokenNamesItsClientScopesAndDevice() throws Exception {
    assertThat(tokens.verify(issuer.token("shop", "a b", "msisdn", "+15550100")))
        .isEqualTo(new AccessTokens.Claims("shop", Set.of("a", "b"), "+15550100"));
    assertThat(tokens.verify(issuer.token(null, null, "azp", "bank", "scp", List.of("c"))))
        .isEqualTo(new AccessTokens.Claims("bank", Set.of("c"), null));
    assertThat(issuer.keyFetches).hasValue(1);
  }

  @Test
  void onlyAClientsOwnTokenMayLackAVerifiedDevice() throws Exception {
    assertThat(tokens.verify(issuer.token("shop", "a", "sub", "shop")).device()).isNull();
    assertThat(tokens.verify(issuer.token("shop", "a", "sub", "7", "clientHost", "::1")).device())
        .isNull();
    String verified =
        issuer.token("shop", "a", "sub", "7", "msisdn", "+1", "msisdn_verified", true);
    assertThat(tokens.verify(verified).device()).isEqualTo("+1");

    assertRefused(issuer.token("shop", "a", "sub", "7"));
    assertRefused(issuer.token("shop", "a", "sub", "7", "msisdn", "+1", "msisdn_verified", false));
  }

  @Test
  void aTokenWithAWrongClaimIsRefused() {
    assertRefused(issuer.token("shop", "a", "iss", issuer.url() + "2"));
    assertRefused(issuer.token("shop", "a", "aud", "billing"));
    assertRefused(issuer.token("shop", "a", "aud", null));
    assertRefused(issuer.token("shop", "a", "exp", Instant.now().getEpochSecond() - 10));
    assertRefused(issuer.token("shop", "a", "exp", null));
    assertRefused(issuer.token("shop", "a", "nbf", Instant.now().getEpochSecond() + 600));
    assertRefused(issuer.token("shop", "a", "cnf", Map.of("jkt", "thumbprint")));
    assertRefused(issuer.token("shop", "a", "msisdn", 15_550_100));
    assertRefused(issuer.token(null, "a"));
  }

  @Test
  void aTokenWithoutItsSignatureIsRefused() throws Exception {
    String[] shops = issuer.token("shop", "a").split("\\.");
    String banks = issuer.token("bank", "a");

    assertRefused(String.join(".", shops[0], banks.split("\\.")[1], shops[2]));
    assertRefused(new PlainJWT(SignedJWT.parse(banks).getJWTClaimsSet()).serialize());
    for (String malformed : List.of("a.b.c", "..", ".", "bnVsbA.e30.e30", "e30.e30.e30.e30.e30")) {
      assertRefused(malformed);
    }
  }

  @Test
  void aNewKeyIsFetchedAndUnknownOnesAreNotAskedForAgainAndAgain() throws Exception {
    String old = issuer.token("shop", "a");
    tokens.verify(old);
    issuer.rotate();

    assertThat(tokens.verify(issuer.token("shop", "a")).client()).isEqualTo("shop");
    for (int i = 0; i < 20; i++) {
      assertRefused(old);
    }
    assertThat(issuer.keyFetches).hasValueLessThan(5);
  }

  @Test
  void anIssuerThatFailsIsNotTheTokensFault() {
    issuer.status = 503;

    for (int i = 0; i < 5; i++) {
      assertThatThrownBy(() -> tokens.verify(issuer.token("shop", "a")))
          .isInstanceOf(IOException.class);
    }
  }

  @Test
  void theMetadataMustNameTheSameIssuer() {
    AccessTokens misnamed = new AccessTokens(URI.create(issuer.url() + "/"), "locsip", "msisdn");

    assertThatThrownBy(() -> misnamed.verify(issuer.token("shop", "a")))
        .isInstanceOf(IOException.class);
  }

  private void assertRefused(String token) {
    assertThatThrownBy(() -> tokens.verify(token))
        .isInstanceOf(AccessTokens.InvalidTokenException.class);
  }
}
