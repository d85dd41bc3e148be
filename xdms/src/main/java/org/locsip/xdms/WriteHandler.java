package org.locsip.xdms;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.xml.SafeXml;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.WriteProposed;
import org.locsip.xdms.ChangeCommitter.Outcome;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.DocumentReader;
import org.locsip.xdms.document.NodeEditor;
import org.locsip.xdms.document.NodeSelector;
import org.locsip.xdms.document.XmlDocument;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.Version;
import org.locsip.xdms.usage.Validation;

/** PUT and DELETE of documents and their nodes, once authorized (RFC 4825 8.2, 8.4). */
final class WriteHandler {
  private final int maxBytes;
  private final DocumentReader reader;
  private final NodeEditor editor;
  private final Validation validation;
  private final ChangeCommitter changes;

  WriteHandler(
      Settings settings,
      DocumentStore store,
      Consumer<WriteProposed> proposals,
      Consumer<DocumentChanged> observers) {
    this.maxBytes = settings.get(Settings.LIMIT_XCAP_DOCUMENT);
    this.reader = new DocumentReader(new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)));
    this.editor = new NodeEditor(reader);
    this.validation = new Validation(settings, store);
    this.changes = new ChangeCommitter(store, proposals, observers);
  }

  XcapResponse putDocument(XcapRequest request, DocumentId id, String mediaType)
      throws XcapRefusal, Conflict, IOException {
    byte[] body = body(request, mediaType);
    return apply(
        id,
        current -> {
          Preconditions.check(request, ChangeCommitter.etag(current));
          if (current == null) {
            validation.checkNew(id);
          }
          return validated(id, reader.read(body), current == null);
        });
  }

  XcapResponse putNode(XcapRequest request, DocumentId id, NodeSelector selector)
      throws XcapRefusal, Conflict, IOException {
    byte[] body = body(request, selector.kind().mediaType());
    return apply(
        id,
        current -> {
          if (current == null) {
            throw Conflict.noParent(
                "there is no such document",
                RequestTarget.homeUrl(request.root(), id.auid(), id.owner()));
          }
          XmlDocument document = DocumentReader.readOwn(existing(request, current));
          XmlDocument edited =
              editor.put(document, selector, body, RequestTarget.documentUrl(request.root(), id));
          if (edited.bytes().length > maxBytes) {
            throw XcapRefusal.tooLarge(maxBytes);
          }
          return validated(id, edited, selector.get(document).isEmpty());
        });
  }

  XcapResponse deleteDocument(XcapRequest request, DocumentId id) throws XcapRefusal, Conflict {
    return apply(
        id,
        current -> {
          existing(request, current);
          return Outcome.DELETED;
        });
  }

  XcapResponse deleteNode(XcapRequest request, DocumentId id, NodeSelector selector)
      throws XcapRefusal, Conflict {
    return apply(
        id,
        current -> {
          XmlDocument document = DocumentReader.readOwn(existing(request, current));
          return validated(
              id, editor.delete(document, selector).orElseThrow(XcapRefusal::noNode), false);
        });
  }

  /** The content of a document that must exist, and meet the request's conditions. */
  private static byte[] existing(XcapRequest request, @Nullable Version current)
      throws XcapRefusal {
    if (current == null) {
      throw XcapRefusal.noDocument();
    }
    Preconditions.check(request, current.etag());
    return current.content();
  }

  private Outcome validated(DocumentId id, XmlDocument document, boolean created) throws Conflict {
    return new Outcome(Version.next(document.bytes()), validation.check(id, document), created);
  }

  private XcapResponse apply(DocumentId id, ChangeCommitter.Change change)
      throws XcapRefusal, Conflict {
    Outcome outcome = changes.apply(id, change);
    XcapResponse response = XcapResponse.empty(outcome.created() ? 201 : 200);
    return outcome.next() == null ? response : response.tagged(outcome.next().etag());
  }

  private byte[] body(XcapRequest request, String mediaType) throws XcapRefusal, IOException {
    String given = request.header("Content-Type").orElse("").split(";", 2)[0].strip();
    if (!given.equalsIgnoreCase(mediaType)) {
      throw new XcapRefusal(415, "the Content-Type must be " + mediaType);
    }
    if (!request.header("Content-Encoding").orElse("identity").equalsIgnoreCase("identity")) {
      throw new XcapRefusal(415, "the body must have no Content-Encoding");
    }
    Optional<String> length = request.header("Content-Length").filter(n -> n.matches("\\d{1,18}"));
    if (length.isPresent() && Long.parseLong(length.get()) > maxBytes) {
      throw XcapRefusal.tooLarge(maxBytes);
    }
    byte[] body = request.body().readNBytes(maxBytes + 1);
    if (body.length > maxBytes) {
      throw XcapRefusal.tooLarge(maxBytes);
    }
    return body;
  }
}
