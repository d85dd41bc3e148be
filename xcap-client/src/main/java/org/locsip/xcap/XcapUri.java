package org.locsip.xcap;

import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.XmlText;

/**
 * A document or a node of one, under any XCAP root (RFC 4825 6). No part is percent-encoded. The
 * XDMS, the XDM client and xcap-diff all parse with it, so they agree on whose document a URI
 * names.
 *
 * @param xui the owner; null in the global tree
 * @param path the segments after the XUI or {@code global}; more than one in a subdirectory
 * @param nodeSelector null for the whole document
 * @param bindings the selector's prefixes as {@code xmlns()} parts, if it has any
 */
public record XcapUri(
    String auid,
    @Nullable String xui,
    List<String> path,
    @Nullable String nodeSelector,
    @Nullable String bindings) {

  public static final String LOC_RULES = "org.openmobilealliance.loc-rules";
  public static final String RESOURCE_LISTS = "resource-lists";
  public static final String RLS_SERVICES = "rls-services";

  static final String SEPARATOR = "~~";

  /** Not ";" and "+", which a URI allows but servers take for a parameter and a space. */
  private static final String PLAIN = ":@=";

  private static final Pattern EMPTY_OR_DOTS = Pattern.compile("\\.{0,2}");
  private static final Pattern ATTRIBUTE = Pattern.compile("/@[^/\\]\"']++$");

  /**
   * Splits a path at its slashes and decodes each part. Empty unless it is percent-encoded UTF-8.
   */
  public static Optional<List<String>> segments(String rawPath) {
    String[] raw = rawPath.split("/", -1);
    List<String> decoded =
        Arrays.stream(raw).flatMap(each -> PercentEncoding.decode(each).stream()).toList();
    return decoded.size() == raw.length ? Optional.of(decoded) : Optional.empty();
  }

  /**
   * Reads what follows an XCAP root: {@code AUID/users/XUI/PATH} or {@code AUID/global/PATH}, and
   * then perhaps {@code ~~} and a node selector. Empty for anything else.
   *
   * @param segments decoded
   * @param query decoded; it counts only with a node selector
   */
  public static Optional<XcapUri> parse(List<String> segments, @Nullable String query) {
    int separator = segments.indexOf(SEPARATOR);
    List<String> document = separator < 0 ? segments : segments.subList(0, separator);
    boolean global = document.size() > 2 && document.get(1).equals("global");
    boolean home = document.size() > 3 && document.get(1).equals("users");
    if (!(global || home) || !document.stream().allMatch(XcapUri::isName)) {
      return Optional.empty();
    }
    return Optional.of(
        new XcapUri(
            document.get(0),
            home ? document.get(2) : null,
            List.copyOf(document.subList(home ? 3 : 2, document.size())),
            separator < 0
                ? null
                : String.join("/", segments.subList(separator + 1, segments.size())),
            separator < 0 ? null : query));
  }

  /** A Target's rules (LOCSIP 5.2.1.1). */
  public static XcapUri rulesOf(UserId target) {
    return document(LOC_RULES, target, "loc-rules");
  }

  public static XcapUri document(String auid, UserId owner, String name) {
    return new XcapUri(auid, owner.uri(), List.of(name), null, null);
  }

  public static XcapUri global(String auid, String name) {
    return new XcapUri(auid, null, List.of(name), null, null);
  }

  /** A node of this document, such as {@code ruleset/rule[@id="family"]}. */
  public XcapUri node(String selector) {
    return new XcapUri(auid, xui, path, selector, null);
  }

  /** A value for a selector's attribute test. A bare slash could make a dot segment of it. */
  static String quoted(String value) {
    return '"' + XmlText.escape(value).replace("/", "&#47;").replace("\\", "&#92;") + '"';
  }

  public XcapUri wholeDocument() {
    return new XcapUri(auid, xui, path, null, null);
  }

  public boolean selectsAttribute() {
    return nodeSelector != null && ATTRIBUTE.matcher(nodeSelector).find();
  }

  /** The document, if it is directly in the home directory of a valid user. */
  public Optional<DocumentId> documentId(Users users) {
    return xui == null || path.size() > 1
        ? Optional.empty()
        : users.parse(xui).map(owner -> new DocumentId(auid, owner, path.get(0)));
  }

  /** The HTTP URI under a root. */
  public URI under(URI root) {
    return URI.create(root.toString().replaceFirst("/+$", "") + "/" + relative());
  }

  /** What follows the root and its slash, percent-encoded. */
  public String relative() {
    return encode(auid)
        + (xui == null ? "/global/" : "/users/" + encode(xui) + "/")
        + path.stream().map(XcapUri::encode).collect(Collectors.joining("/"))
        + (nodeSelector == null
            ? ""
            : "/" + SEPARATOR + "/" + PercentEncoding.encode(nodeSelector, PLAIN + "/"))
        + (bindings == null ? "" : "?" + PercentEncoding.encode(bindings, PLAIN + "/()"));
  }

  /** The media type of a PUT (RFC 4825 7.1, 7.4 and 7.7). */
  String mediaType() {
    if (nodeSelector != null) {
      return selectsAttribute() ? "application/xcap-att+xml" : "application/xcap-el+xml";
    }
    return switch (auid) {
      case LOC_RULES -> "application/auth-policy+xml";
      case RESOURCE_LISTS, RLS_SERVICES -> "application/" + auid + "+xml";
      default -> "application/xml";
    };
  }

  private static boolean isName(String segment) {
    return !EMPTY_OR_DOTS.matcher(segment).matches()
        && segment.chars().noneMatch(Character::isISOControl);
  }

  private static String encode(String segment) {
    return PercentEncoding.encode(segment, PLAIN);
  }
}
