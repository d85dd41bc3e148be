package org.locsip.xdms;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.xdms.document.NodeSelector;
import org.locsip.xdms.document.PercentEncoding;
import org.locsip.xdms.document.SelectorReader;
import org.locsip.xdms.document.UnboundPrefixException;
import org.locsip.xdms.store.DocumentId;
import org.locsip.xdms.usage.Usage;

/**
 * The parts of an XCAP URI after its root, decoded (RFC 4825 6).
 *
 * @param owner null in the global tree
 * @param path the segments after the XUI or "global"; never empty
 * @param nodeSelector null if the URI names a whole document
 */
record XcapUri(
    Usage usage,
    @Nullable UserId owner,
    List<String> path,
    @Nullable String nodeSelector,
    String query) {

  static XcapUri parse(String target, Users users) throws Refusal {
    String[] pathAndQuery = target.split("\\?", 2);
    List<String> segments = new ArrayList<>();
    for (String segment : pathAndQuery[0].split("/", -1)) {
      segments.add(decode(segment));
    }
    int separator = segments.indexOf("~~");
    List<String> document = separator < 0 ? segments : segments.subList(0, separator);
    boolean global = document.size() > 2 && document.get(1).equals("global");
    boolean home = document.size() > 3 && document.get(1).equals("users");
    if (!(global || home) || !document.stream().allMatch(XcapUri::isName)) {
      throw new Refusal(404, "a document is at AUID/users/XUI/NAME or AUID/global/NAME");
    }
    XcapUri uri =
        new XcapUri(
            Usage.of(document.get(0)).orElseThrow(() -> new Refusal(404, "there is no such AUID")),
            home ? user(document.get(2), users) : null,
            List.copyOf(document.subList(home ? 3 : 2, document.size())),
            separator < 0
                ? null
                : String.join("/", segments.subList(separator + 1, segments.size())),
            pathAndQuery.length == 1 ? "" : decode(pathAndQuery[1]));
    if (!uri.isDefined()) {
      throw Refusal.noDocument();
    }
    return uri;
  }

  /** The URI of a home directory, with its last slash. */
  static String home(String root, String auid, UserId owner) {
    return root + "/" + auid + "/users/" + PercentEncoding.encode(owner.uri()) + "/";
  }

  static String of(String root, DocumentId id) {
    return home(root, id.auid(), id.owner()) + PercentEncoding.encode(id.name());
  }

  /** The place of a user's document; empty in the global tree or in a subdirectory. */
  Optional<DocumentId> document() {
    return owner == null || path.size() > 1
        ? Optional.empty()
        : Optional.of(new DocumentId(usage.auid(), owner, path.get(0)));
  }

  /** Null if the URI names a whole document. */
  @Nullable NodeSelector selector() throws Refusal {
    if (nodeSelector == null) {
      return null;
    }
    try {
      return new SelectorReader(query, usage.namespace())
          .read(nodeSelector)
          .orElseThrow(() -> new Refusal(404, "the node selector is outside XCAP's grammar"));
    } catch (UnboundPrefixException e) {
      throw new Refusal(400, String.valueOf(e.getMessage()));
    }
  }

  /** Whether the usage has documents of this name in this tree. */
  private boolean isDefined() {
    if (owner == null) {
      return (usage == Usage.CAPABILITIES || usage == Usage.RLS_SERVICES)
          && path.equals(List.of("index"));
    }
    return usage.isStored() || (usage == Usage.DIRECTORY && path.equals(List.of("directory.xml")));
  }

  private static boolean isName(String segment) {
    return !segment.matches("\\.{0,2}") && segment.chars().noneMatch(Character::isISOControl);
  }

  private static UserId user(String xui, Users users) throws Refusal {
    return users
        .parse(xui)
        .filter(user -> user.uri().length() <= DocumentId.MAX_LENGTH)
        .orElseThrow(() -> new Refusal(404, "the XUI is not a user's SIP or tel URI"));
  }

  private static String decode(String text) throws Refusal {
    return PercentEncoding.decode(text)
        .orElseThrow(() -> new Refusal(400, "the URI is not percent-encoded UTF-8"));
  }
}
