package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xcap.DocumentsChanged;
import org.locsip.xcap.WriteProposed;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.StorageException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The routes of {@link Bulk}, for an operator who has been authenticated. Thread-safe. */
public final class BulkServer {
  private static final Logger LOG = LoggerFactory.getLogger(BulkServer.class);
  private static final Gson GSON = new GsonBuilder().disableHtmlEscaping().create();

  private final BulkReader reader;
  private final BulkWriter writer;
  private final int maxRequestBytes;

  /** Proposals and observers are as for {@link XcapServer}. */
  public BulkServer(
      Settings settings,
      DocumentStore store,
      Consumer<WriteProposed> proposals,
      Consumer<DocumentsChanged> observers) {
    reader = new BulkReader(store);
    writer = new BulkWriter(settings, store, proposals, observers);
    // Escapes can double a document.
    maxRequestBytes =
        (int) Math.min(1 << 30, 2L * settings.get(Settings.LIMIT_XCAP_DOCUMENT) + (8 << 20));
  }

  /** {@code audit} takes lines, and adds who the operator is. */
  public XcapResponse answer(XcapRequest request, Consumer<AuditLine> audit) throws IOException {
    try {
      List<Document> documents = documents(request);
      List<?> answer =
          switch (request.target()) {
            case "bulk/export" -> export(documents, audit);
            case "bulk/read" -> read(documents);
            case "bulk/check" -> writer.check(documents);
            case "bulk/write" -> writer.write(documents, id -> audit.accept(written(id)));
            default -> throw new XcapRefusal(404, "there is no such action");
          };
      return XcapResponse.of(200, "application/json", GSON.toJson(answer).getBytes(UTF_8));
    } catch (XcapRefusal refusal) {
      return refusal.response();
    } catch (StorageException e) {
      LOG.warn("A bulk request got 503: {}", e.getMessage());
      return XcapResponse.refusal(503, "the database is not available");
    }
  }

  private List<Document> export(List<Document> last, Consumer<AuditLine> audit) {
    List<Document> page =
        reader.after(
            last.stream()
                .map(it -> new DocumentId(it.auid(), new UserId(it.owner()), it.name()))
                .findFirst()
                .orElse(null));
    if (!page.isEmpty()) {
      audit.accept(new AuditLine("documents-export").with("documents", page.size()));
    }
    return page;
  }

  private List<Document> read(List<Document> named) throws XcapRefusal {
    List<DocumentId> ids = new ArrayList<>();
    for (Document document : named) {
      ids.add(writer.idOf(document));
    }
    return reader.read(ids);
  }

  private static AuditLine written(DocumentId id) {
    return new AuditLine("documents-write")
        .with("target", id.owner())
        .with("document", id.auid() + "/" + PercentEncoding.encode(id.name()));
  }

  private List<Document> documents(XcapRequest request) throws XcapRefusal, IOException {
    // No other site can make a browser that has logged in send this type without asking first.
    if (!request.header("Content-Type").orElse("").matches("(?i)application/json\\s*(;.*)?")) {
      throw new XcapRefusal(415, "the Content-Type must be application/json");
    }
    byte[] body = request.body().readNBytes(maxRequestBytes + 1);
    if (body.length > maxRequestBytes) {
      throw new XcapRefusal(413, "the request is over " + maxRequestBytes + " bytes");
    }
    Document[] documents;
    try {
      documents = GSON.fromJson(new String(body, UTF_8), Document[].class);
    } catch (JsonParseException e) {
      documents = null;
    }
    if (documents == null
        || documents.length > Bulk.MAX_DOCUMENTS
        || !Arrays.stream(documents).allMatch(BulkServer::isNamed)) {
      throw new XcapRefusal(
          400, "the body must be an array of up to " + Bulk.MAX_DOCUMENTS + " named documents");
    }
    return List.of(documents);
  }

  /** Gson leaves what is missing null. */
  private static boolean isNamed(@Nullable Document it) {
    return it != null && it.auid() != null && it.owner() != null && it.name() != null;
  }
}
