package org.locsip.container.transport;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.ReferenceCountUtil;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.function.Consumer;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Lets no SIP pass on a TLS connection until the peer's certificate and name are verified. */
final class TlsPeerVerifier extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(TlsPeerVerifier.class);

  private final SslHandler ssl;
  private final TlsCredentials credentials;
  private final @Nullable String expectedHost;
  private final Consumer<CertifiedNames> onVerified;
  private boolean verified;

  /** A client may have any name, so none is expected of it. */
  TlsPeerVerifier(
      SslHandler ssl,
      TlsCredentials credentials,
      @Nullable String expectedHost,
      Consumer<CertifiedNames> onVerified) {
    this.ssl = ssl;
    this.credentials = credentials;
    this.expectedHost = expectedHost;
    this.onVerified = onVerified;
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event)
      throws SSLPeerUnverifiedException, CertificateParsingException {
    if (verified || !(event instanceof SslHandshakeCompletionEvent handshake)) {
      return;
    }
    if (!handshake.isSuccess()) {
      giveUp(context, handshake.cause().toString());
      return;
    }
    X509Certificate[] chain =
        Arrays.stream(ssl.engine().getSession().getPeerCertificates())
            .map(X509Certificate.class::cast)
            .toArray(X509Certificate[]::new);
    CertifiedNames names =
        expectedHost == null ? credentials.provedBy(chain) : CertifiedNames.of(chain[0]);
    if (expectedHost == null || names.include(expectedHost)) {
      verified = true;
      onVerified.accept(names);
    } else {
      giveUp(context, "its certificate does not name " + expectedHost);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    if (verified) {
      context.fireChannelRead(bytes);
    } else {
      ReferenceCountUtil.release(bytes);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (verified) {
      context.fireExceptionCaught(cause);
    } else {
      var unused = context.close();
    }
  }

  /** Anybody can fail a handshake with us, so only our own attempts are worth a warning. */
  private void giveUp(ChannelHandlerContext context, String why) {
    LOG.atLevel(expectedHost == null ? Level.DEBUG : Level.WARN)
        .log("No TLS with {}: {}", context.channel().remoteAddress(), why);
    var unused = context.close();
  }
}
