package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Set;
import java.util.function.Consumer;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xdms.Changes.Outcome;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.DocumentReader;
import org.locsip.xdms.store.DocumentId;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.StorageException;
import org.locsip.xdms.store.Version;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The XCAP server of RFC 4825 section 8, for a requester who has been authenticated. */
public final class XcapServer {
  private static final Logger LOG = LoggerFactory.getLogger(XcapServer.class);

  private final Users users;
  private final int maxBytes;
  private final DocumentReader reader;
  private final DocumentStore store;
  private final Changes changes;

  public XcapServer(Settings settings, DocumentStore store, Consumer<DocumentChanged> observers) {
    this.users = settings.users();
    this.maxBytes = settings.get(Settings.LIMIT_XCAP_DOCUMENT);
    this.reader = new DocumentReader(new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)));
    this.store = store;
    this.changes = new Changes(store, observers);
  }

  public XcapResponse answer(Requester requester, XcapRequest request) throws IOException {
    try {
      return serve(requester, request);
    } catch (Refusal refusal) {
      return refusal.response();
    } catch (Conflict conflict) {
      return XcapResponse.of(409, Conflict.MEDIA_TYPE, conflict.report().getBytes(UTF_8));
    } catch (StorageException e) {
      LOG.warn("An XCAP request failed: {}", e.getMessage());
      return XcapResponse.refusal(503, "the database is not available");
    }
  }

  private XcapResponse serve(Requester requester, XcapRequest request)
      throws Refusal, Conflict, IOException {
    XcapUri uri = XcapUri.parse(request.target(), users);
    UserId owner = uri.owner();
    if (owner == null || !uri.usage().isStored() || uri.nodeSelector() != null) {
      throw Refusal.noDocument();
    }
    if (!(request.isRead() ? requester.mayRead(owner) : requester.mayWrite(owner))) {
      throw new Refusal(403, "this document is not yours");
    }
    DocumentId id = new DocumentId(uri.usage().auid(), owner, String.join("/", uri.path()));
    if (request.isRead()) {
      Version version = store.read(id).orElseThrow(Refusal::noDocument);
      return (Preconditions.check(request, version.etag())
              ? XcapResponse.empty(304)
              : XcapResponse.of(200, uri.usage().mediaType(), version.content()))
          .tagged(version.etag());
    }
    if (request.method().equals("DELETE")) {
      changes.apply(
          id,
          current -> {
            Preconditions.check(request, Changes.etag(current));
            return Outcome.DELETED;
          });
      return XcapResponse.empty(200);
    }
    if (!request.method().equals("PUT")) {
      return XcapResponse.refusal(405, "XCAP has no such method")
          .with("Allow", "GET, HEAD, PUT, DELETE");
    }
    byte[] body = request.body().readNBytes(maxBytes + 1);
    if (body.length > maxBytes) {
      throw Refusal.tooLarge(maxBytes);
    }
    Version next = Version.next(reader.read(body).bytes());
    Outcome outcome =
        changes.apply(
            id,
            current -> {
              Preconditions.check(request, Changes.etag(current));
              return new Outcome(next, Set.of(), current == null);
            });
    return XcapResponse.empty(outcome.created() ? 201 : 200).tagged(next.etag());
  }
}
