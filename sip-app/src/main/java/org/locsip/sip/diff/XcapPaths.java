package org.locsip.sip.diff;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.diff.DocumentId;
import org.locsip.notifier.diff.Selection;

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
    try {
      String query = parts.group("query") == null ? null : decode(parts.group("query"));
      return relatives.stream()
          .flatMap(relative -> select(uri, segments(relative), query, subscriber).stream())
          .toList();
    } catch (IllegalArgumentException badEscape) {
      return List.of();
    }
  }

  private List<Selection> select(
      String uri, List<String> segments, @Nullable String query, Set<UserId> subscriber) {
    int last = segments.size() - 1;
    if (last > 3 || !segments.get(last).isEmpty()) {
      return single(uri, segments, query).stream().toList();
    }
    if (last >= 2 && !segments.get(1).equals("users")) {
      return List.of();
    }
    String auid = last == 0 ? null : segments.get(0);
    return (last == 3 ? users.parse(segments.get(2)).stream() : subscriber.stream())
        .<Selection>map(owner -> new Selection.Collection(auid, owner))
        .toList();
  }

  /** AUID/users/XUI/NAME, and for a component "~~" and a node selector after that. */
  private Optional<Selection> single(String uri, List<String> segments, @Nullable String query) {
    if (segments.size() < 4 || !segments.get(1).equals("users")) {
      return Optional.empty();
    }
    Optional<DocumentId> document =
        users
            .parse(segments.get(2))
            .map(owner -> new DocumentId(segments.get(0), owner, segments.get(3)));
    if (segments.size() == 4) {
      return document.map(id -> new Selection.Document(uri, id));
    }
    String selector = String.join("/", segments.subList(5, segments.size()));
    boolean component =
        segments.get(4).equals("~~")
            && !selector.isEmpty()
            && !selector.endsWith("namespace::*")
            // These two would be requested as more segments, which could climb out of the home.
            && !segments.get(3).contains("/")
            && !DOT_SEGMENT.matcher(selector).find();
    return document
        .filter(id -> component)
        .map(id -> new Selection.Component(uri, id, selector, query));
  }

  private static List<String> segments(String path) {
    return Arrays.stream(path.split("/", -1)).map(XcapPaths::decode).toList();
  }

  private static String decode(String text) {
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }
}
