package org.locsip.notifier.enabler;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.SharedKey;
import org.locsip.policy.Watcher;

/** User-plane encryption (LOCSIP 6.2). Called on the Targets' threads. */
public interface Encryption {
  /** Encrypts documents for one watcher. */
  @FunctionalInterface
  interface WatcherCipher {
    /** The texts are the NOTIFY's Locsip-Reason and Locsip-Event. The latter may be empty. */
    byte[] apply(byte[] pidf, String reason, String event);
  }

  /** Whether the watcher must never get clear text, whether or not its certificate is usable. */
  boolean covers(Watcher watcher);

  /** Uses the shared key if there is one, and else the watcher's certificate. */
  WatcherCipher cipherFor(Watcher watcher, @Nullable SharedKey key, Instant now)
      throws NoKeyException;
}
