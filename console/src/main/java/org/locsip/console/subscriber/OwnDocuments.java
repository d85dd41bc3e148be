package org.locsip.console.subscriber;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;
import org.locsip.xcap.Xdms;

/** A user's XCAP documents, reached as that user. */
record OwnDocuments(XcapClient xcap, Xdms xdms, SafeXml xml) {
  private static final String DIRECTORY = "org.openmobilealliance.xcap-directory";

  /** Another XDMS may have no directory, so there they are the three that this server uses. */
  List<XcapUri> list(UserId owner) throws IOException {
    if (!xdms.builtIn()) {
      return List.of(
          XcapUri.rulesOf(owner),
          XcapUri.document(XcapUri.RESOURCE_LISTS, owner, "index"),
          XcapUri.document(XcapUri.RLS_SERVICES, owner, "index"));
    }
    Resource directory =
        read(XcapUri.document(DIRECTORY, owner, "directory.xml"), owner)
            .orElseThrow(() -> new IOException("the XDMS has no directory of " + owner));
    List<XcapUri> documents = new ArrayList<>();
    try {
      for (XmlNode.Element folder : xml.read(directory.body()).children()) {
        for (XmlNode.Element entry : folder.children()) {
          String url = entry.exactAttribute("uri", "");
          String name = PercentEncoding.decodeLeniently(url.substring(url.lastIndexOf('/') + 1));
          documents.add(XcapUri.document(folder.exactAttribute("auid", ""), owner, name));
        }
      }
    } catch (InvalidDocumentException e) {
      throw new IOException("the XDMS's directory is faulty: " + e.getMessage(), e);
    }
    return documents;
  }

  Optional<Resource> read(XcapUri document, UserId owner) throws IOException {
    return await(xcap.get(document, owner));
  }

  /** Returns once no node follows them, or has them in a cache. */
  void deleteAll(UserId owner) throws IOException {
    // Rules come first, since they may refer to the lists.
    for (XcapUri document : list(owner)) {
      await(xcap.delete(document, owner));
    }
  }

  private static <T> T await(CompletableFuture<T> request) throws IOException {
    try {
      return request.join();
    } catch (CompletionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw new IOException("the XDMS has failed: " + cause.getMessage(), e);
    }
  }
}
