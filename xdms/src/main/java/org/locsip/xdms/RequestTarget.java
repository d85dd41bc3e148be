package org.locsip.xdms;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.xcap.XcapUri;
import org.locsip.xdms.document.NodeSelector;
import org.locsip.xdms.document.SelectorReader;
import org.locsip.xdms.document.UnboundPrefixException;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.usage.Usage;

/**
 * What a request's {@link XcapUri} names on this server: a known usage, and a valid owner.
 *
 * @param owner null in the global tree
 * @param path the segments after the XUI or "global"; never empty
 * @param nodeSelector null if the URI names a whole document
 */
record RequestTarget(
    Usage usage,
    @Nullable UserId owner,
    List<String> path,
    @Nullable String nodeSelector,
    String query) {

  static RequestTarget parse(String target, Users users) throws XcapRefusal {
    String[] pathAndQuery = target.split("\\?", 2);
    List<String> segments =
        XcapUri.segments(pathAndQuery[0]).orElseThrow(RequestTarget::badEncoding);
    XcapUri parsed =
        XcapUri.parse(segments, null)
            .orElseThrow(
                () ->
                    new XcapRefusal(
                        404, "a document is at AUID/users/XUI/NAME or AUID/global/NAME"));
    RequestTarget uri =
        new RequestTarget(
            Usage.of(parsed.auid())
                .orElseThrow(() -> new XcapRefusal(404, "there is no such AUID")),
            parsed.xui() == null ? null : user(parsed.xui(), users),
            parsed.path(),
            parsed.nodeSelector(),
            pathAndQuery.length == 1
                ? ""
                : PercentEncoding.decode(pathAndQuery[1]).orElseThrow(RequestTarget::badEncoding));
    if (!uri.isDefined()) {
      throw XcapRefusal.noDocument();
    }
    return uri;
  }

  /** The URI of a home directory, with its last slash. */
  static String homeUrl(String root, String auid, UserId owner) {
    return root + "/" + auid + "/users/" + PercentEncoding.encode(owner.uri()) + "/";
  }

  static String documentUrl(String root, DocumentId id) {
    return homeUrl(root, id.auid(), id.owner()) + PercentEncoding.encode(id.name());
  }

  /** The place of a user's document; empty in the global tree or in a subdirectory. */
  Optional<DocumentId> document() {
    return owner == null || path.size() > 1
        ? Optional.empty()
        : Optional.of(new DocumentId(usage.auid(), owner, path.get(0)));
  }

  /** Null if the URI names a whole document. */
  @Nullable NodeSelector selector() throws XcapRefusal {
    if (nodeSelector == null) {
      return null;
    }
    try {
      return new SelectorReader(query, usage.namespace())
          .read(nodeSelector)
          .orElseThrow(() -> new XcapRefusal(404, "the node selector is outside XCAP's grammar"));
    } catch (UnboundPrefixException e) {
      throw new XcapRefusal(400, String.valueOf(e.getMessage()));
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

  private static UserId user(String xui, Users users) throws XcapRefusal {
    return users
        .parse(xui)
        .filter(user -> user.uri().length() <= DocumentStore.MAX_NAME_LENGTH)
        .orElseThrow(() -> new XcapRefusal(404, "the XUI is not a user's SIP or tel URI"));
  }

  private static XcapRefusal badEncoding() {
    return new XcapRefusal(400, "the URI is not percent-encoded UTF-8");
  }
}
