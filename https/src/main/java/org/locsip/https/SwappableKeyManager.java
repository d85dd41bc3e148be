package org.locsip.https;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;
import org.locsip.pem.CertifiedKey;

/**
 * A server's one key and chain, which can be replaced while it serves. A handshake asks for an
 * alias, the key and the chain in three calls, so each pair has its own alias, and the previous
 * pair is kept for handshakes that have begun.
 */
final class SwappableKeyManager extends X509ExtendedKeyManager {
  private record Pairs(long number, CertifiedKey current, CertifiedKey previous) {
    String alias() {
      return Long.toString(number);
    }

    CertifiedKey named(String alias) {
      return alias.equals(alias()) ? current : previous;
    }
  }

  private volatile Pairs pairs;

  SwappableKeyManager(CertifiedKey first) {
    pairs = new Pairs(0, first, first);
  }

  CertifiedKey current() {
    return pairs.current();
  }

  synchronized void swap(CertifiedKey next) {
    pairs = new Pairs(pairs.number() + 1, next, pairs.current());
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal[] issuers, SSLEngine engine) {
    return aliasFor(keyType);
  }

  @Override
  public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
    return aliasFor(keyType);
  }

  @Override
  public String @Nullable [] getServerAliases(String keyType, Principal[] issuers) {
    String alias = aliasFor(keyType);
    return alias == null ? null : new String[] {alias};
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return pairs.named(alias).key();
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return pairs.named(alias).chain().toArray(X509Certificate[]::new);
  }

  @Override
  public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
    return null;
  }

  @Override
  public String @Nullable [] getClientAliases(String keyType, Principal[] issuers) {
    return null;
  }

  private @Nullable String aliasFor(String keyType) {
    Pairs now = pairs;
    return now.current().key().getAlgorithm().equals(keyType) ? now.alias() : null;
  }
}
