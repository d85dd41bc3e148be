package org.locsip.enablers.bsf;

import java.time.Instant;
import java.util.List;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/** The BSF's answer for a B-TID. */
public sealed interface Bootstrap {

  /**
   * The terminal's key for this server. The caller must still check its owner and its expiry.
   *
   * @param impi the private identity, if the BSF discloses it
   * @param publicIdentities the URIs in the user's security settings, as they are written there
   */
  record Key(SecretKey ksNaf, Instant expires, @Nullable String impi, List<String> publicIdentities)
      implements Bootstrap {
    public Key {
      publicIdentities = List.copyOf(publicIdentities);
    }

    @Override
    public String toString() {
      return "a key until " + expires;
    }
  }

  /** No key. The detail is for the log, and holds no identity. */
  record Failure(Reason reason, String detail) implements Bootstrap {}

  /** Why there is no key. */
  enum Reason {
    /** The B-TID is unknown or has expired, so the terminal must bootstrap again. */
    UNKNOWN,
    /** The BSF does not let this server have that key. */
    UNAUTHORIZED,
    /** No BSF gave an answer that can be used. */
    UNREACHABLE
  }
}
