package org.locsip.xcap;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;

/**
 * An http or https URL in a form that can be compared safely.
 *
 * @param uri what to request: as written, without its fragment, and with illegal characters escaped
 * @param origin scheme, host and port, each spelt in one way
 * @param segments the path's segments, decoded
 */
public record HttpUrl(URI uri, String origin, List<String> segments) {

  private static final int MAX_LENGTH = 4_096;
  private static final Pattern PARTS =
      Pattern.compile("(?i)(https?://[^/?#@\\\\]++)((?:[/?][^#]*+)?)(?:#.*)?");

  /** Whatever some server takes for "." or "..", also one that decodes twice. */
  private static final Pattern DOT_SEGMENT =
      Pattern.compile(
          "(?i)(?:[/\\\\]|%2f|%5c)(?:\\.|%2e){1,2}(?:$|[/\\\\;?#\\s\\x00]|%2f|%5c|%3b)");

  /** Empty for another kind of URL, and for one with a user or a dot segment. */
  public static Optional<HttpUrl> parse(String text) {
    Matcher parts = PARTS.matcher(text.strip());
    if (text.length() > MAX_LENGTH || !parts.matches()) {
      return Optional.empty();
    }
    URI uri;
    try {
      // XDM clients leave the brackets, quotes and spaces of a node selector as they are.
      String rest = PercentEncoding.encodeIllegal(parts.group(2));
      uri = new URI(parts.group(1) + rest).parseServerAuthority();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
    if (DOT_SEGMENT.matcher(PercentEncoding.decodeLeniently(uri.getRawPath())).find()) {
      return Optional.empty();
    }
    String scheme = uri.getScheme().toLowerCase(Locale.ROOT);
    int port = uri.getPort() >= 0 ? uri.getPort() : scheme.equals("https") ? 443 : 80;
    return Optional.of(
        new HttpUrl(
            uri,
            scheme + "://" + uri.getHost().toLowerCase(Locale.ROOT) + ":" + port,
            Arrays.stream(uri.getRawPath().split("/"))
                .skip(1)
                .map(PercentEncoding::decodeLeniently)
                .toList()));
  }

  @Nullable String query() {
    return uri.getRawQuery();
  }

  /** Compares whole segments, so {@code /maps} does not hold {@code /maps-private}. */
  public boolean isUnder(HttpUrl prefix) {
    int length = prefix.segments.size();
    String required = prefix.query();
    return origin.equals(prefix.origin)
        && segments.size() >= length
        && segments.subList(0, length).equals(prefix.segments)
        && (required == null || required.equals(query()));
  }
}
