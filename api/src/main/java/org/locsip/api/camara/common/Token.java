package org.locsip.api.camara.common;

import jakarta.ws.rs.core.Response.Status;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.api.http.Problem;
import org.locsip.location.identity.UserId;

/**
 * What a request's token allows, besides what its application may do.
 *
 * @param scopes null for all
 * @param device the only one that a three-legged token is for
 */
public record Token(@Nullable Set<String> scopes, @Nullable UserId device) {
  /** An application's own token. */
  public static final Token TWO_LEGGED = new Token(null, null);

  public void requireAny(String... wanted) {
    if (scopes != null && Stream.of(wanted).noneMatch(scopes::contains)) {
      throw new Problem(
          Status.FORBIDDEN, "the token lacks the scope " + String.join(" or ", wanted));
    }
  }

  public boolean covers(UserId target) {
    return device == null || device.equals(target);
  }
}
