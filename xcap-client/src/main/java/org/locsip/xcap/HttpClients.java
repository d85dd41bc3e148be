package org.locsip.xcap;

import static org.apache.hc.client5.http.auth.StandardAuthScheme.BASIC;
import static org.apache.hc.client5.http.auth.StandardAuthScheme.DIGEST;

import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.HttpRequestRetryStrategy;
import org.apache.hc.client5.http.auth.AuthScope;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.config.TlsConfig;
import org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient;
import org.apache.hc.client5.http.impl.async.HttpAsyncClients;
import org.apache.hc.client5.http.impl.auth.CredentialsProviderBuilder;
import org.apache.hc.client5.http.impl.nio.PoolingAsyncClientConnectionManagerBuilder;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.apache.hc.core5.ssl.SSLContexts;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** Configures Apache HttpClient to do what it is asked and no more. */
public final class HttpClients {
  private static final int MAX_HEADER_LINE = 8_192;
  private static final int MAX_HEADERS = 100;

  private HttpClients() {}

  /**
   * Starts a client.
   *
   * @param login offered to any host that asks, so such a client must serve one host only
   */
  static CloseableHttpAsyncClient start(
      HttpLimits limits, Xdms.@Nullable Login login, @Nullable Path caFile) {
    Timeout timeout = Timeout.of(limits.timeout());
    CredentialsProviderBuilder credentials = CredentialsProviderBuilder.create();
    if (login != null) {
      credentials.add(new AuthScope(null, -1), login.user(), login.password().toCharArray());
    }
    CloseableHttpAsyncClient client =
        HttpAsyncClients.custom()
            .setConnectionManager(
                PoolingAsyncClientConnectionManagerBuilder.create()
                    .setTlsStrategy(new DefaultClientTlsStrategy(trusting(caFile)))
                    .setDefaultTlsConfig(
                        TlsConfig.custom().setVersionPolicy(HttpVersionPolicy.FORCE_HTTP_1).build())
                    .setDefaultConnectionConfig(
                        ConnectionConfig.custom()
                            .setConnectTimeout(timeout)
                            .setSocketTimeout(timeout)
                            .setTimeToLive(TimeValue.ofMinutes(5))
                            .build())
                    .setMaxConnPerRoute(limits.connections())
                    .setMaxConnTotal(4 * limits.connections())
                    .build())
            .setIOReactorConfig(IOReactorConfig.custom().setIoThreadCount(1).build())
            .setHttp1Config(
                Http1Config.custom()
                    .setMaxLineLength(MAX_HEADER_LINE)
                    .setMaxHeaderCount(MAX_HEADERS)
                    .build())
            .setDefaultRequestConfig(requests(limits.timeout(), false))
            .setDefaultCredentialsProvider(credentials.build())
            .setRetryStrategy(new RetryOnClosedConnection())
            .setUserAgent("locsip")
            .disableRedirectHandling()
            .disableCookieManagement()
            .disableContentCompression()
            .disableConnectionState()
            .build();
    client.start();
    return client;
  }

  /**
   * How a request is made. Cancelling one does not always reach its connection, so that has a
   * time-out too: a silent server would otherwise keep it from the requests that follow.
   *
   * @param basic whether a login may be sent with Basic, which gives the password away without TLS
   */
  static RequestConfig requests(Duration timeout, boolean basic) {
    return RequestConfig.custom()
        .setConnectionRequestTimeout(Timeout.of(timeout))
        .setResponseTimeout(Timeout.of(timeout))
        .setProtocolUpgradeEnabled(false)
        .setTargetPreferredAuthSchemes(basic ? List.of(DIGEST, BASIC) : List.of(DIGEST))
        .build();
  }

  /** Trusts the PEM certificates of that file, or without one the JVM's own. */
  public static SSLContext trusting(@Nullable Path caFile) {
    if (caFile == null) {
      return SSLContexts.createSystemDefault();
    }
    try (InputStream pem = Files.newInputStream(caFile)) {
      KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
      trusted.load(null, null);
      for (Certificate found : CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
        trusted.setCertificateEntry("ca" + trusted.size(), found);
      }
      if (trusted.size() == 0) {
        throw new CertificateException("it is empty");
      }
      return SSLContexts.custom().loadTrustMaterial(trusted, null).build();
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalArgumentException("cannot read PEM certificates from " + caFile, e);
    }
  }

  /**
   * A server may close an idle connection just as it is used again. A GET is safe to repeat, and so
   * is a POST, since only {@link QueryClient} and {@link WebhookClient} send one.
   */
  private static final class RetryOnClosedConnection implements HttpRequestRetryStrategy {
    @Override
    public boolean retryRequest(
        HttpRequest request, IOException failure, int attempts, HttpContext context) {
      boolean closed =
          failure instanceof ConnectionClosedException
              || (failure instanceof SocketException && !(failure instanceof ConnectException));
      return closed && attempts == 1 && List.of("GET", "POST").contains(request.getMethod());
    }

    @Override
    public boolean retryRequest(HttpResponse response, int attempts, HttpContext context) {
      return false;
    }

    @Override
    public TimeValue getRetryInterval(HttpResponse response, int attempts, HttpContext context) {
      return TimeValue.ZERO_MILLISECONDS;
    }
  }
}
