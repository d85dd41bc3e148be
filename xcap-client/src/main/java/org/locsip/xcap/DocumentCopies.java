package org.locsip.xcap;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The copies of some documents, and which of them a NOTIFY makes us fetch: each whose entity tag is
 * not the one last notified. A fetch can overtake the notifier, and so such a copy is fetched again
 * at every NOTIFY until the two agree. One thread updates; any may read.
 */
final class DocumentCopies {
  private static final Logger LOG = LoggerFactory.getLogger(DocumentCopies.class);

  private final Map<String, XcapUri> bySel = new LinkedHashMap<>();
  private final Function<XcapUri, CompletableFuture<Optional<Resource>>> fetch;
  private final BiConsumer<XcapUri, Optional<Resource>> listener;
  private final Map<XcapUri, Optional<Resource>> copies = new ConcurrentHashMap<>();

  /** Without an entry, the notifier holds that the document does not exist. */
  private final Map<XcapUri, String> notifiedEtags = new HashMap<>();

  DocumentCopies(
      UserId owner,
      Set<XcapUri> documents,
      Function<XcapUri, CompletableFuture<Optional<Resource>>> fetch,
      BiConsumer<XcapUri, Optional<Resource>> listener) {
    for (XcapUri document : documents) {
      // A notifier leaves out what is not the subscriber's, so such a copy would go stale
      // unnoticed.
      if (document.nodeSelector() != null || !owner.uri().equals(document.xui())) {
        throw new IllegalArgumentException(
            document.relative() + " is not a whole document of " + owner);
      }
      bySel.put(document.relative(), document);
    }
    this.fetch = fetch;
    this.listener = listener;
  }

  byte[] uriList() {
    return XcapDiffFormat.uriList(List.copyOf(bySel.keySet()));
  }

  Optional<Resource> get(XcapUri document) {
    Optional<Resource> copy = copies.get(document);
    if (copy == null) {
      throw new IllegalArgumentException(document.relative() + " is not followed");
    }
    return copy;
  }

  /** A new subscription begins with the full state, which omits what was removed meanwhile. */
  void resubscribed() {
    notifiedEtags.clear();
  }

  /** Waits for the fetches. A body that is not wholly understood may stand for any change. */
  void notified(byte[] body) throws XcapException {
    boolean understood = note(body);
    for (XcapUri document : bySel.values()) {
      Optional<Resource> copy = copies.get(document);
      if (!understood || copy == null || !hasEtag(copy, notifiedEtags.get(document))) {
        Optional<Resource> fetched = await(fetch.apply(document));
        copies.put(document, fetched);
        if (copy == null || !Arrays.equals(bodyOf(copy), bodyOf(fetched))) {
          tell(document, fetched);
        }
      }
    }
  }

  private boolean note(byte[] body) {
    boolean understood = true;
    try {
      for (XcapDiffFormat.Change change : XcapDiffFormat.read(body)) {
        XcapUri document = bySel.get(change.sel());
        if (document == null) {
          understood = false;
        } else {
          notifiedEtags.compute(document, (same, earlier) -> change.newEtag());
        }
      }
    } catch (InvalidDocumentException e) {
      understood = false;
    }
    return understood;
  }

  private void tell(XcapUri document, Optional<Resource> copy) {
    try {
      listener.accept(document, copy);
    } catch (RuntimeException e) {
      LOG.warn("The listener to {} failed", document.relative(), e);
    }
  }

  private static boolean hasEtag(Optional<Resource> copy, @Nullable String unquoted) {
    return unquoted == null
        ? copy.isEmpty()
        : copy.map(Resource::etag).equals(Optional.of('"' + unquoted + '"'));
  }

  private static byte @Nullable [] bodyOf(Optional<Resource> copy) {
    return copy.map(Resource::body).orElse(null);
  }

  private static Optional<Resource> await(CompletableFuture<Optional<Resource>> fetch)
      throws XcapException {
    try {
      return fetch.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof XcapException cause
          ? cause
          : new XcapException("a fetch failed", e);
    }
  }
}
