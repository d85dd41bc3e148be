package org.locsip.xdms;

import java.io.InputStream;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * An HTTP request under the XCAP root.
 *
 * @param root the XCAP root as the client named it, without a slash at the end
 * @param target the path and query after the root and its slash, not decoded
 * @param headers by lower-case name; the values of a repeated header are joined with commas
 * @param body not read until the requester has been authorized
 */
public record XcapRequest(
    String method, String root, String target, Map<String, String> headers, InputStream body) {

  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.get(name.toLowerCase(Locale.ROOT)));
  }

  public boolean isRead() {
    return method.equals("GET") || method.equals("HEAD");
  }

  /** The same request, as a client made it that names the root so. */
  public XcapRequest under(URI otherRoot) {
    return new XcapRequest(
        method, otherRoot.toString().replaceFirst("/+$", ""), target, headers, body);
  }

  /** The user whose home directory it names, if any. */
  public Optional<UserId> owner(Users users) {
    return parsed(users).map(RequestTarget::owner);
  }

  /** Empty if it names nothing on this server. */
  Optional<RequestTarget> parsed(Users users) {
    try {
      return Optional.of(RequestTarget.parse(target, users));
    } catch (XcapRefusal noDocument) {
      return Optional.empty();
    }
  }
}
