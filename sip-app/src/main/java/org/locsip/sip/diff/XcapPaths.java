package org.locsip.sip.diff;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.xcapdiff.Selection;
import org.locsip.xcap.XcapUri;

/**
 * Finds what an XCAP URI selects (RFC 5875 4.1). The XDMS is later asked by the parts found here,
 * never by the URI, so no spelling can show one owner here and another there.
 */
final class XcapPaths {
  private static final Pattern PARTS =
      Pattern.compile(
          "(?i)(?:https?://(?:[\\w.-]++|\\[[0-9a-f:.]++])(?::\\d{1,5})?(?=/))?"
              + "(?<path>[^?\\x00-\\x1f]*+)(?:\\?(?<query>[^\\x00-\\x1f]*+))?");
  private static final Pattern DOT_SEGMENT = Pattern.compile("(?:^|/)\\.{1,2}(?:$|/)");

  private final Users users;
  private final List<String> rootPaths;

  /** An absolute URI is known by the path of one of these roots. Its host means nothing. */
  XcapPaths(Users users, List<URI> roots) {
    this.users = users;
    rootPaths = roots.stream().map(root -> root.getRawPath().replaceFirst("/*$", "/")).toList();
  }

  /** A collection above the home directories stands for those of the {@code subscriber}. */
  List<Selection> select(String uri, Set<UserId> subscriber) {
    Matcher parts = PARTS.matcher(uri);
    if (!parts.matches()) {
      return List.of();
    }
    String path = parts.group("path");
    List<String> relatives =
        path.startsWith("/")
            ? rootPaths.stream()
                .filter(path::startsWith)
                .map(root -> path.substring(root.length()))
                .toList()
            : List.of(path);
    String rawQuery = parts.group("query");
    String query = rawQuery == null ? null : PercentEncoding.decode(rawQuery).orElse(null);
    if (rawQuery != null && query == null) {
      return List.of();
    }
    return relatives.stream()
        .flatMap(relative -> XcapUri.segments(relative).stream())
        .flatMap(segments -> select(uri, segments, query, subscriber).stream())
        .toList();
  }

  private List<Selection> select(
      String uri, List<String> segments, @Nullable String query, Set<UserId> subscriber) {
    int last = segments.size() - 1;
    if (last > 3 || !segments.get(last).isEmpty()) {
      return XcapUri.parse(segments, query).flatMap(parsed -> single(uri, parsed)).stream()
          .toList();
    }
    if (last >= 2 && !segments.get(1).equals("users")) {
      return List.of();
    }
    String auid = last == 0 ? null : segments.get(0);
    return (last == 3 ? users.parse(segments.get(2)).stream() : subscriber.stream())
        .<Selection>map(owner -> new Selection.Collection(auid, owner))
        .toList();
  }

  private Optional<Selection> single(String uri, XcapUri parsed) {
    String selector = parsed.nodeSelector();
    if (selector == null) {
      return parsed.documentId(users).map(id -> new Selection.Document(uri, id));
    }
    return parsed
        .documentId(users)
        .filter(id -> !selector.isEmpty() && !selector.endsWith("namespace::*"))
        // A server may take either for more segments, which could climb out of the home directory.
        .filter(id -> !id.name().contains("/") && !DOT_SEGMENT.matcher(selector).find())
        .map(id -> new Selection.Component(uri, id, selector, parsed.bindings()));
  }
}
