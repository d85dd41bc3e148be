package org.locsip.xcap;

import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * A document or a node of one, under any XCAP root (RFC 4825 6). No part is percent-encoded.
 *
 * @param xui the owner; null in the global tree
 * @param name the document's path in its folder
 * @param nodeSelector null for the whole document
 * @param bindings the selector's prefixes as {@code xmlns()} parts, if it has any
 */
public record XcapUri(
    String auid,
    @Nullable String xui,
    String name,
    @Nullable String nodeSelector,
    @Nullable String bindings) {

  public static final String LOC_RULES = "org.openmobilealliance.loc-rules";
  public static final String RESOURCE_LISTS = "resource-lists";
  public static final String RLS_SERVICES = "rls-services";

  private static final String SEPARATOR = "~~";
  private static final Pattern ATTRIBUTE = Pattern.compile("/@[^/\\]\"']++$");

  /** A Target's rules (LOCSIP 5.2.1.1). */
  public static XcapUri rulesOf(UserId target) {
    return document(LOC_RULES, target, "loc-rules");
  }

  public static XcapUri document(String auid, UserId owner, String name) {
    return new XcapUri(auid, owner.uri(), name, null, null);
  }

  public static XcapUri global(String auid, String name) {
    return new XcapUri(auid, null, name, null, null);
  }

  /** A node of this document, such as {@code ruleset/rule[@id="family"]}. */
  public XcapUri node(String selector) {
    return new XcapUri(auid, xui, name, selector, null);
  }

  /** A node whose selector uses prefixes, given with their namespaces. */
  public XcapUri node(String selector, Map<String, String> namespaces) {
    String parts =
        new TreeMap<>(namespaces)
            .entrySet().stream()
                .map(
                    bound ->
                        "xmlns(%s=%s)"
                            .formatted(bound.getKey(), bound.getValue().replaceAll("[()^]", "^$0")))
                .collect(Collectors.joining());
    return new XcapUri(auid, xui, name, selector, parts.isEmpty() ? null : parts);
  }

  /** A value for a selector's attribute test. A bare slash could make a dot segment of it. */
  static String quoted(String value) {
    return '"'
        + value
            .replace("&", "&amp;")
            .replace("<", "&lt;")
            .replace("\"", "&quot;")
            .replace("/", "&#47;")
            .replace("\\", "&#92;")
        + '"';
  }

  public XcapUri wholeDocument() {
    return new XcapUri(auid, xui, name, null, null);
  }

  /** The HTTP URI under a root. */
  public URI under(URI root) {
    return URI.create(
        root.toString().replaceFirst("/+$", "")
            + "/"
            + segment(auid)
            + (xui == null ? "/global/" : "/users/" + segment(xui) + "/")
            + path(name)
            + (nodeSelector == null ? "" : "/" + SEPARATOR + "/" + path(nodeSelector))
            + (bindings == null
                ? ""
                : "?" + path(bindings).replace("%28", "(").replace("%29", ")")));
  }

  /** The media type of a PUT (RFC 4825 7.1, 7.4 and 7.7). */
  String mediaType() {
    if (nodeSelector != null) {
      return ATTRIBUTE.matcher(nodeSelector).find()
          ? "application/xcap-att+xml"
          : "application/xcap-el+xml";
    }
    return switch (auid) {
      case LOC_RULES -> "application/auth-policy+xml";
      case RESOURCE_LISTS, RLS_SERVICES -> "application/" + auid + "+xml";
      default -> "application/xml";
    };
  }

  /** Reads the decoded segments that follow a root, if they name something of a user's. */
  static Optional<XcapUri> inUsersTree(List<String> segments, @Nullable String rawQuery) {
    int separator = segments.indexOf(SEPARATOR);
    List<String> document = separator < 0 ? segments : segments.subList(0, separator);
    if (document.size() < 4 || !document.get(1).equals("users") || document.contains("")) {
      return Optional.empty();
    }
    // A server that decodes before it splits would find another owner in such an AUID.
    if (!document.get(0).matches("[A-Za-z0-9._-]+")) {
      return Optional.empty();
    }
    return Optional.of(
        new XcapUri(
            document.get(0),
            document.get(2),
            String.join("/", document.subList(3, document.size())),
            separator < 0
                ? null
                : String.join("/", segments.subList(separator + 1, segments.size())),
            separator < 0 || rawQuery == null ? null : HttpUrl.decode(rawQuery)));
  }

  private static String path(String text) {
    return segment(text).replace("%2F", "/");
  }

  /** Also escapes ";" and "+", which a URI allows but servers take for a parameter and a space. */
  private static String segment(String text) {
    return HttpUrl.encode(text).replace("%3A", ":").replace("%40", "@").replace("%3D", "=");
  }
}
