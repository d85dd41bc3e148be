package org.locsip.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Finds a token in an Authorization header. */
public final class Credentials {
  private Credentials() {}

  /** A bearer token (RFC 6750), or the password of Basic. */
  public static @Nullable String token(@Nullable String authorization) {
    String bearer = bearer(authorization);
    return bearer != null ? bearer : basicPassword(authorization);
  }

  public static @Nullable String bearer(@Nullable String authorization) {
    return after("Bearer ", authorization);
  }

  /** The user's name is whatever the client wants it to be. */
  public static @Nullable String basicPassword(@Nullable String authorization) {
    String encoded = after("Basic ", authorization);
    if (encoded == null) {
      return null;
    }
    try {
      String login = new String(Base64.getDecoder().decode(encoded), UTF_8);
      return login.substring(login.lastIndexOf(':') + 1);
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }

  private static @Nullable String after(String scheme, @Nullable String authorization) {
    return authorization != null && authorization.regionMatches(true, 0, scheme, 0, scheme.length())
        ? authorization.substring(scheme.length()).strip()
        : null;
  }
}
