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
 * @param publicRoot the root in the URLs that users write, which behind a proxy is another. It is
 *     never contacted
 */
public record Xdms(
    URI root, boolean builtIn, @Nullable Login login, @Nullable Path caFile, URI publicRoot) {

  /** A Digest account. */
  public record Login(String user, String password) {
    @Override
    public String toString() {
      return user;
    }
  }

  public Xdms {
    if (!isRoot(root) || !isRoot(publicRoot)) {
      throw new IllegalArgumentException(
          "an XCAP root must be an http or https URL with no user, query or dot segment");
    }
  }

  public Xdms(URI root, boolean builtIn, @Nullable Login login, @Nullable Path caFile) {
    this(root, builtIn, login, caFile, root);
  }

  public static Xdms builtIn(URI root) {
    return new Xdms(root, true, null, null);
  }

  public Xdms withPublicRoot(URI known) {
    return new Xdms(root, builtIn, login, caFile, known);
  }

  private static boolean isRoot(URI uri) {
    return HttpUrl.parse(uri.toString()).filter(url -> url.query() == null).isPresent();
  }
}
