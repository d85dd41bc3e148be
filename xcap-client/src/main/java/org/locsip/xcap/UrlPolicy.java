package org.locsip.xcap;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;

/** Decides where a URL in a user's document may lead. It makes no connection. */
final class UrlPolicy {
  private static final String BUILT_IN_ROOT = "xcap-root";

  /**
   * Where to send the request.
   *
   * @param own whether it is a document of the user's in our XDMS, and not an allow-listed URL
   */
  record Destination(HttpUrl url, boolean own) {}

  private final Xdms xdms;
  private final HttpUrl root;
  private final HttpUrl publicRoot;
  private final List<HttpUrl> allowed;
  private final Users users;

  UrlPolicy(Xdms xdms, List<URI> allowedUrls, Users users) {
    this.xdms = xdms;
    this.root = configured(xdms.root());
    this.publicRoot = configured(xdms.publicRoot());
    this.allowed = allowedUrls.stream().map(UrlPolicy::configured).toList();
    this.users = users;
  }

  /** The XCAP root, without a slash at its end. */
  String root() {
    return xdms.root().toString().replaceFirst("/+$", "");
  }

  Destination check(String text, UserId user) throws InvalidDocumentException {
    HttpUrl url = parse(text);
    int rootLength = rootLength(url);
    if (rootLength < 0) {
      if (allowed.stream().noneMatch(url::isUnder)) {
        throw new InvalidDocumentException(
            "the URL is under neither the XCAP root nor an allowed URL");
      }
      return new Destination(url, false);
    }
    List<String> selector = url.segments().subList(rootLength, url.segments().size());
    String query = url.query();
    XcapUri named =
        XcapUri.parse(selector, query == null ? null : PercentEncoding.decodeLeniently(query))
            // A server that decodes before it splits could find another owner in any other AUID.
            .filter(uri -> uri.auid().matches("[A-Za-z0-9._-]+"))
            .filter(uri -> users.parse(String.valueOf(uri.xui())).equals(Optional.of(user)))
            .orElseThrow(
                () ->
                    new InvalidDocumentException("the URL is not one of the user's own documents"));
    // Written anew, so that the XDMS cannot read another owner out of the user's spelling.
    XcapUri own =
        new XcapUri(named.auid(), user.uri(), named.path(), named.nodeSelector(), named.bindings());
    return new Destination(parse(own.under(xdms.root()).toString()), true);
  }

  /**
   * How many of the URL's segments are the XCAP root, or -1 if it is elsewhere. Users may know the
   * built-in XDMS by any address, so its own path counts with any host.
   */
  private int rootLength(HttpUrl url) {
    List<String> path = url.segments();
    int publicLength = publicRoot.segments().size();
    // A public root may be a whole host, which then has other things than documents too.
    if (url.isUnder(publicRoot)
        && XcapUri.parse(path.subList(publicLength, path.size()), null).isPresent()) {
      return publicLength;
    }
    if (url.isUnder(root)) {
      return root.segments().size();
    }
    int index = xdms.builtIn() ? path.indexOf(BUILT_IN_ROOT) : -1;
    return index < 0 ? -1 : index + 1;
  }

  private static HttpUrl parse(String text) throws InvalidDocumentException {
    return HttpUrl.parse(text)
        .orElseThrow(
            () ->
                new InvalidDocumentException(
                    "the URL must be a short http or https one, with no user or dot segment"));
  }

  private static HttpUrl configured(URI prefix) {
    return HttpUrl.parse(prefix.toString())
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "an allowed URL must be http or https, with no user or dot segment"));
  }
}
