package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.InProcessReads;
import org.locsip.xcap.WriteProposed;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.DocumentReader;
import org.locsip.xdms.document.NodeSelector;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.StorageException;
import org.locsip.xdms.store.Version;
import org.locsip.xdms.usage.Usage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The XCAP server of RFC 4825 section 8, for a requester who has been authenticated. It knows no
 * servlets.
 *
 * <p>A request is authorized by its URI alone, before anything is read. A document is stored as the
 * bytes that were put, and a node is edited by splicing its text. A write is validated, committed
 * atomically and reported to the observers before it is answered. Thread-safe.
 */
public final class XcapServer {
  private static final Logger LOG = LoggerFactory.getLogger(XcapServer.class);
  private static final Version CAPABILITIES = GeneratedDocuments.capabilities();

  private final Users users;
  private final Optional<URI> publicRoot;
  private final DocumentStore store;
  private final GlobalIndex globalIndex;
  private final WriteHandler writes;

  /**
   * A change is first proposed, which may throw an {@link IllegalStateException} to refuse it. The
   * observers are notified of it once it is stored, and before it is answered.
   */
  public XcapServer(
      Settings settings,
      DocumentStore store,
      Consumer<WriteProposed> proposals,
      Consumer<DocumentChanged> observers) {
    this.users = settings.users();
    this.publicRoot = settings.get(Settings.XCAP_PUBLIC_ROOT);
    this.store = store;
    this.globalIndex = new GlobalIndex(store, users, settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    this.writes = new WriteHandler(settings, store, proposals, observers);
  }

  /** The URLs in the answer are under the public root, if the operator has named one. */
  public XcapResponse answer(Requester requester, XcapRequest received) throws IOException {
    XcapRequest request = publicRoot.map(received::under).orElse(received);
    try {
      RequestTarget uri = RequestTarget.parse(request.target(), users);
      authorize(requester, request, uri);
      NodeSelector selector = uri.selector();
      return request.isRead() ? read(request, uri, selector) : write(request, uri, selector);
    } catch (XcapRefusal refusal) {
      return refusal.response();
    } catch (Conflict conflict) {
      return XcapResponse.of(409, Conflict.MEDIA_TYPE, conflict.report().getBytes(UTF_8));
    } catch (StorageException e) {
      LOG.warn("An XCAP request got 503: {}", e.getMessage());
      return XcapResponse.refusal(503, "the database is not available");
    }
  }

  /** A GET by the server itself. */
  public InProcessReads.Answer readForServer(
      String root, String target, @Nullable String unlessEtag) throws IOException {
    Map<String, String> headers =
        unlessEtag == null ? Map.of() : Map.of("if-none-match", unlessEtag);
    XcapResponse response =
        answer(
            new Requester.Server(),
            new XcapRequest("GET", root, target, headers, InputStream.nullInputStream()));
    return new InProcessReads.Answer(
        response.status(), response.headers().get("ETag"), response.body());
  }

  /** Decided by the URI alone, so that the answer reveals nothing about what is stored. */
  private static void authorize(Requester requester, XcapRequest request, RequestTarget uri)
      throws XcapRefusal {
    UserId owner = uri.owner();
    if (owner == null) {
      if (uri.usage() == Usage.RLS_SERVICES && requester instanceof Requester.User) {
        throw new XcapRefusal(403, "only an operator may read the index of all users' services");
      }
    } else if (!(request.isRead() ? requester.mayRead(owner) : requester.mayWrite(owner))) {
      throw new XcapRefusal(403, "only its owner and an operator may reach this document");
    }
  }

  private XcapResponse read(XcapRequest request, RequestTarget uri, @Nullable NodeSelector selector)
      throws XcapRefusal {
    Version version = version(request, uri, selector);
    XcapResponse found = XcapResponse.of(200, uri.usage().mediaType(), version.content());
    if (selector != null) {
      String node =
          selector.get(DocumentReader.readOwn(version.content())).orElseThrow(XcapRefusal::noNode);
      found = XcapResponse.of(200, selector.kind().mediaType(), node.getBytes(UTF_8));
    }
    boolean unchanged = Preconditions.check(request, version.etag());
    return (unchanged ? XcapResponse.empty(304) : found).tagged(version.etag());
  }

  private Version version(XcapRequest request, RequestTarget uri, @Nullable NodeSelector selector)
      throws XcapRefusal {
    UserId owner = uri.owner();
    if (owner == null) {
      return uri.usage() == Usage.CAPABILITIES ? CAPABILITIES : globalIndex.read(selector);
    }
    if (uri.usage() == Usage.DIRECTORY) {
      return GeneratedDocuments.directory(request.root(), store.directory(owner));
    }
    return uri.document().flatMap(store::read).orElseThrow(XcapRefusal::noDocument);
  }

  private XcapResponse write(
      XcapRequest request, RequestTarget uri, @Nullable NodeSelector selector)
      throws XcapRefusal, Conflict, IOException {
    UserId owner = uri.owner();
    boolean bindings = selector != null && selector.kind() == NodeSelector.Kind.NAMESPACES;
    if (owner == null || !uri.usage().isStored() || bindings) {
      return XcapResponse.refusal(405, "this can only be read").with("Allow", "GET, HEAD");
    }
    switch (request.method()) {
      case "PUT" -> {
        String home = RequestTarget.homeUrl(request.root(), uri.usage().auid(), owner);
        DocumentId id =
            uri.document()
                .orElseThrow(() -> Conflict.noParent("there are no subdirectories", home));
        return selector == null
            ? writes.putDocument(request, id, uri.usage().mediaType())
            : writes.putNode(request, id, selector);
      }
      case "DELETE" -> {
        DocumentId id = uri.document().orElseThrow(XcapRefusal::noDocument);
        return selector == null
            ? writes.deleteDocument(request, id)
            : writes.deleteNode(request, id, selector);
      }
      default -> {
        return XcapResponse.refusal(405, "XCAP has no such method")
            .with("Allow", "GET, HEAD, PUT, DELETE");
      }
    }
  }
}
