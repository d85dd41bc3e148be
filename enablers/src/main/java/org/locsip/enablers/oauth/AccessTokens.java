package org.locsip.enablers.oauth;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.JWKSetCacheRefreshEvaluator;
import com.nimbusds.jose.jwk.source.JWKSetSource;
import com.nimbusds.jose.jwk.source.JWKSetUnavailableException;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.JSONObjectUtils;
import com.nimbusds.jose.util.ResourceRetriever;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import java.io.IOException;
import java.net.URI;
import java.text.ParseException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks the JWT access tokens (RFC 9068) of one issuer, with the keys that it publishes. */
public final class AccessTokens {
  private static final Logger LOG = LoggerFactory.getLogger(AccessTokens.class);

  private static final int TIMEOUT_MILLIS = 3_000;
  private static final int MAX_BYTES = 256 << 10;
  private static final int CLOCK_SKEW_SECONDS = 5;

  /** The keys are fetched at most twice in this time, whatever key ids the tokens name. */
  private static final Duration FETCH_INTERVAL = Duration.ofSeconds(10);

  /** How long the last keys serve while the issuer does not answer. */
  private static final Duration OUTAGE = Duration.ofHours(1);

  /**
   * What a valid token says.
   *
   * @param device the claim of a three-legged token, as it was written
   */
  public record Claims(String client, Set<String> scopes, @Nullable String device) {}

  /** The message says why, for the token's sender. */
  public static final class InvalidTokenException extends Exception {
    private static final long serialVersionUID = 1L;

    InvalidTokenException(@Nullable String why) {
      super(why, null, false, false);
    }
  }

  private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
  private final IssuerKeys issuerKeys;
  private final String deviceClaim;

  /** It contacts the issuer only once there is a token to check. */
  public AccessTokens(URI issuer, String audience, String deviceClaim) {
    this.deviceClaim = deviceClaim;
    issuerKeys = new IssuerKeys(issuer);
    JWKSource<SecurityContext> keys =
        JWKSourceBuilder.create(issuerKeys)
            .refreshAheadCache(false)
            .rateLimited(FETCH_INTERVAL.toMillis())
            .outageTolerant(OUTAGE.toMillis())
            .build();
    Set<JWSAlgorithm> algorithms = new HashSet<>(JWSAlgorithm.Family.RSA);
    algorithms.addAll(JWSAlgorithm.Family.EC);
    processor.setJWSKeySelector(new JWSVerificationKeySelector<>(algorithms, keys));
    processor.setJWSTypeVerifier(
        new DefaultJOSEObjectTypeVerifier<>(
            new JOSEObjectType("at+jwt"),
            new JOSEObjectType("application/at+jwt"),
            JOSEObjectType.JWT,
            null));
    // A token with cnf is bound to a key (RFC 7800), of which a bearer gives no proof.
    DefaultJWTClaimsVerifier<SecurityContext> claims =
        new DefaultJWTClaimsVerifier<>(
            Collections.singleton(audience),
            new JWTClaimsSet.Builder().issuer(issuer.toString()).build(),
            Set.of("exp"),
            Set.of("cnf"));
    claims.setMaxClockSkew(CLOCK_SKEW_SECONDS);
    processor.setJWTClaimsSetVerifier(claims);
  }

  /** It may wait for the issuer, and fails with an {@link IOException} if that has no keys. */
  public Claims verify(String token) throws InvalidTokenException, IOException {
    try {
      JWTClaimsSet claims = processor.process(parse(token), null);
      String client =
          claims.getStringClaim(claims.getClaim("client_id") == null ? "azp" : "client_id");
      if (client == null || claims.getExpirationTime() == null) {
        throw new InvalidTokenException("it needs exp, and client_id or azp");
      }
      return new Claims(client, scopesOf(claims), deviceOf(claims, client));
    } catch (KeySourceException e) {
      if (e instanceof RateLimitReachedException && issuerKeys.answered) {
        throw new InvalidTokenException("its key is not one of the issuer's");
      }
      throw new IOException("the issuer's keys cannot be fetched", e);
    } catch (ParseException | BadJOSEException | JOSEException e) {
      throw new InvalidTokenException(e.getMessage());
    }
  }

  /** A user's token that names no device, or one of its user's choice, must not reach any. */
  private @Nullable String deviceOf(JWTClaimsSet claims, String client)
      throws ParseException, InvalidTokenException {
    String device = claims.getStringClaim(deviceClaim);
    if (device == null && !isClientsOwn(claims, client)) {
      throw new InvalidTokenException("its sub is not its client, so it needs " + deviceClaim);
    } else if (device != null
        && String.valueOf(claims.getClaim(deviceClaim + "_verified")).equals("false")) {
      throw new InvalidTokenException("its " + deviceClaim + " is not verified");
    }
    return device;
  }

  /** RFC 9068 2.2. Keycloak gives a client a subject of its own, and marks its grant this way. */
  private static boolean isClientsOwn(JWTClaimsSet claims, String client) {
    return claims.getSubject() == null
        || claims.getSubject().equals(client)
        || claims.getClaim("clientHost") != null;
  }

  private static SignedJWT parse(String token) throws InvalidTokenException {
    try {
      return SignedJWT.parse(token);
    } catch (ParseException | RuntimeException e) { // Nimbus fails on a header of JSON's null.
      throw new InvalidTokenException("it is not a signed JWT");
    }
  }

  /** Some issuers write them as an array, or under the name scp. */
  private static Set<String> scopesOf(JWTClaimsSet claims) {
    return Stream.of("scope", "scp")
        .flatMap(name -> Stream.ofNullable(claims.getClaim(name)))
        .flatMap(it -> it instanceof List<?> all ? all.stream() : Stream.of(it))
        .flatMap(it -> Stream.of(String.valueOf(it).split(" ")))
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Finds the keys by OpenID Connect Discovery. */
  private static final class IssuerKeys implements JWKSetSource<SecurityContext> {
    private final ResourceRetriever http =
        new DefaultResourceRetriever(TIMEOUT_MILLIS, TIMEOUT_MILLIS, MAX_BYTES);
    private final URI issuer;
    volatile boolean answered;

    IssuerKeys(URI issuer) {
      this.issuer = issuer;
    }

    @Override
    public JWKSet getJWKSet(
        JWKSetCacheRefreshEvaluator refresh, long now, @Nullable SecurityContext context)
        throws JWKSetUnavailableException {
      try {
        String root = issuer.toString().replaceFirst("/$", "");
        Map<String, Object> metadata = get(URI.create(root + "/.well-known/openid-configuration"));
        URI location = JSONObjectUtils.getURI(metadata, "jwks_uri");
        if (!issuer.toString().equals(metadata.get("issuer"))) {
          throw new IOException("it calls itself " + metadata.get("issuer"));
        } else if (location == null || !isAsSafe(location)) {
          throw new IOException("it names no jwks_uri with https");
        }
        JWKSet keys = JWKSet.parse(get(location));
        answered = true;
        return keys;
      } catch (IOException | ParseException e) {
        answered = false;
        LOG.warn("Cannot fetch the keys of {}: {}", issuer, e.toString());
        throw new JWKSetUnavailableException(e.getMessage(), e);
      }
    }

    private boolean isAsSafe(URI keys) {
      return "https".equalsIgnoreCase(keys.getScheme())
          || (issuer.getScheme().equalsIgnoreCase(keys.getScheme())
              && issuer.getHost().equalsIgnoreCase(keys.getHost()));
    }

    private Map<String, Object> get(URI url) throws IOException, ParseException {
      return JSONObjectUtils.parse(http.retrieveResource(url.toURL()).getContent());
    }

    @Override
    public void close() {}
  }
}
