package org.locsip.container.transaction;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Tags and branches. Whoever could guess a branch could answer another watcher's NOTIFY. */
final class Tokens {
  private static final int BYTES = 10;
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final ThreadLocal<Tokens> OWN = ThreadLocal.withInitial(Tokens::new);

  /** Drawn in bulk, since the generator has one lock for all threads. */
  private final byte[] drawn = new byte[100 * BYTES];

  private int used = drawn.length;

  private Tokens() {}

  static String next() {
    Tokens tokens = OWN.get();
    if (tokens.used == tokens.drawn.length) {
      RANDOM.nextBytes(tokens.drawn);
      tokens.used = 0;
    }
    tokens.used += BYTES;
    return HexFormat.of().formatHex(tokens.drawn, tokens.used - BYTES, tokens.used);
  }

  /** The To tag of a stateless refusal, which is the same for each copy of a request. */
  static String stateless(Object request) {
    return Integer.toHexString(request.hashCode());
  }
}
