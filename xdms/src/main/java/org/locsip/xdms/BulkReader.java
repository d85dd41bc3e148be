package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.DocumentStore.Entry;
import org.locsip.xdms.store.Version;

/** Reads many documents, in pages of a bounded size. */
record BulkReader(DocumentStore store) {
  private static final int PAGE_BYTES = 2 << 20;

  /** Empty only at the end. */
  List<Document> after(@Nullable DocumentId last) {
    while (true) {
      List<Entry> entries = store.entriesAfter(last, Bulk.MAX_DOCUMENTS);
      List<Document> found =
          page(entries.stream().map(Entry::id).toList(), entries).stream()
              .filter(document -> document.content() != null)
              .toList();
      // Otherwise the whole page has been deleted meanwhile.
      if (entries.isEmpty() || !found.isEmpty()) {
        return found;
      }
    }
  }

  /** A first part of these, at least one. */
  List<Document> read(List<DocumentId> ids) {
    return page(ids, store.directories(ids.stream().map(DocumentId::owner).toList()));
  }

  private List<Document> page(List<DocumentId> ids, List<Entry> entries) {
    Map<DocumentId, Entry> stored = entries.stream().collect(toMap(Entry::id, entry -> entry));
    List<Entry> wanted = new ArrayList<>();
    int count = 0;
    for (long bytes = 0; count < ids.size() && bytes < PAGE_BYTES; count++) {
      Entry entry = stored.get(ids.get(count));
      if (entry != null) {
        wanted.add(entry);
        bytes += entry.size();
      }
    }
    Map<DocumentId, Version> versions = store.read(wanted);
    List<Document> page = new ArrayList<>();
    for (DocumentId id : ids.subList(0, count)) {
      Optional<Version> version = Optional.ofNullable(versions.get(id));
      if (version.isEmpty() && stored.containsKey(id)) {
        version = store.read(id);
      }
      page.add(
          new Document(
              id.auid(),
              id.owner().uri(),
              id.name(),
              version.map(it -> new String(it.content(), UTF_8)).orElse(null),
              version.map(Version::etag).orElse(Bulk.ABSENT)));
    }
    return page;
  }
}
