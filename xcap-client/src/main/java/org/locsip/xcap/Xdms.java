package org.locsip.xcap;

import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An XDMS, and how to reach it.
 *
 * @param root the XCAP root URI
 * @param builtIn whether it runs in this process, which is then notified of every change
 * @param login for HTTP Digest; null if it trusts the asserted identity
 * @param caFile PEM certificates to trust instead of the JVM's own
 */
public record Xdms(URI root, boolean builtIn, @Nullable Login login, @Nullable Path caFile) {

  /** A Digest account. */
  public record Login(String user, String password) {
    @Override
    public String toString() {
      return user;
    }
  }

  public Xdms {
    if (HttpUrl.parse(root.toString()).filter(url -> url.query() == null).isEmpty()) {
      throw new IllegalArgumentException(
          "an XCAP root must be an http or https URL with no user, query or dot segment");
    }
  }

  public static Xdms builtIn(URI root) {
    return new Xdms(root, true, null, null);
  }
}
