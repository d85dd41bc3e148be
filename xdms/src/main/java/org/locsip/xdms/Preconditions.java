package org.locsip.xdms;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** If-Match and If-None-Match. Every node has its document's entity tag (RFC 4825 8.5). */
final class Preconditions {
  private Preconditions() {}

  /**
   * Returns whether this is a read of what the client already has.
   *
   * @param etag the document's, or null if it does not exist
   * @throws XcapRefusal 412, if a condition fails
   */
  static boolean check(XcapRequest request, @Nullable String etag) throws XcapRefusal {
    Optional<List<String>> wanted = tags(request, "If-Match");
    if (wanted.isPresent() && !matches(wanted.get(), etag)) {
      throw new XcapRefusal(412, "the document does not have the entity tag in If-Match");
    }
    List<String> unwanted =
        tags(request, "If-None-Match").orElse(List.of()).stream()
            .map(tag -> tag.replaceFirst("^W/", ""))
            .toList();
    boolean unchanged = matches(unwanted, etag);
    if (unchanged && !request.isRead()) {
      throw new XcapRefusal(412, "the document exists, and If-None-Match rules it out");
    }
    return unchanged;
  }

  /** Some clients send a tag back without its quotes. */
  private static boolean matches(List<String> tags, @Nullable String etag) {
    return etag != null
        && (tags.contains("*") || tags.contains('"' + etag + '"') || tags.contains(etag));
  }

  private static Optional<List<String>> tags(XcapRequest request, String header) {
    return request
        .header(header)
        .map(list -> Arrays.stream(list.split(",")).map(String::strip).toList());
  }
}
