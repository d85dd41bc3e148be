package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;
import org.locsip.settings.Settings;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xcap.Bulk.Result;
import org.locsip.xcap.Bulk.Status;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.DocumentsChanged;
import org.locsip.xcap.WriteProposed;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.DocumentReader;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.DocumentStore.Entry;
import org.locsip.xdms.store.DocumentStore.Write;
import org.locsip.xdms.store.StorageException;
import org.locsip.xdms.store.Version;
import org.locsip.xdms.usage.Usage;
import org.locsip.xdms.usage.Validation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks many documents as a PUT would, and stores those that pass in one transaction. */
final class BulkWriter {
  private static final Logger LOG = LoggerFactory.getLogger(BulkWriter.class);
  private static final int ATTEMPTS = 10;

  private final Users users;
  private final int maxBytes;
  private final DocumentReader reader;
  private final Validation validation;
  private final DocumentStore store;
  private final Consumer<WriteProposed> proposals;
  private final Consumer<DocumentsChanged> observers;

  /** A document that is valid by itself. */
  private record Valid(DocumentId id, Version next, Set<String> services, @Nullable String needs) {}

  /** What becomes of a request's documents, given what is stored. */
  private final class Plan {
    final List<Result> results = new ArrayList<>();
    final List<Write> writes = new ArrayList<>();

    /** Unchanged documents too: this may repeat a write that was stored and is not in force. */
    final List<DocumentChanged> events = new ArrayList<>();

    long addedBytes;

    private final Map<DocumentId, Entry> stored;
    private final Map<DocumentId, Version> sameSize;
    private final Map<UserId, Integer> lists = new HashMap<>();
    private final Set<String> claimed = new HashSet<>();

    Plan(List<Valid> documents) {
      List<Entry> entries = store.directories(documents.stream().map(it -> it.id.owner()).toList());
      stored = entries.stream().collect(toMap(Entry::id, entry -> entry));
      // Rules are not counted, as if they were put last: there is always room for them.
      entries.stream()
          .filter(entry -> !isRules(entry.id()))
          .forEach(entry -> lists.merge(entry.id().owner(), 1, Integer::sum));
      List<Entry> maybeUnchanged = new ArrayList<>();
      for (Valid document : documents) {
        Entry entry = stored.get(document.id);
        if (entry != null && entry.size() == document.next.content().length) {
          maybeUnchanged.add(entry);
        }
      }
      sameSize = store.read(maybeUnchanged);
      documents.forEach(document -> results.add(add(document)));
    }

    private Result add(Valid document) {
      DocumentId id = document.id;
      Set<String> claims = new HashSet<>();
      claims.add("the document %s/%s of %s".formatted(id.auid(), id.name(), id.owner()));
      document.services.forEach(service -> claims.add("the service " + service));
      for (String claim : claims) {
        if (!claimed.add(claim)) {
          return refused(Bulk.repeated(claim));
        }
      }
      Entry old = stored.get(id);
      String etag = old == null ? null : old.etag();
      if (document.needs != null && !document.needs.equals(etag == null ? Bulk.ABSENT : etag)) {
        return new Result(Status.STALE, "", claims);
      }
      Version same = sameSize.get(id);
      if (same != null && Arrays.equals(same.content(), document.next.content())) {
        events.add(new DocumentChanged(id.auid(), id.owner(), id.name(), etag, etag));
        return new Result(Status.UNCHANGED, "", claims);
      }
      if (old == null) {
        try {
          validation.checkNew(id, () -> lists.merge(id.owner(), 1, Integer::sum) - 1);
        } catch (Conflict conflict) {
          return refused(conflict.phrase());
        }
      }
      Write write = new Write(id, etag, document.next, document.services);
      writes.add(write);
      events.add(write.change());
      addedBytes += document.next.content().length - (old == null ? 0 : old.size());
      return new Result(old == null ? Status.CREATED : Status.REPLACED, "", claims);
    }
  }

  BulkWriter(
      Settings settings,
      DocumentStore store,
      Consumer<WriteProposed> proposals,
      Consumer<DocumentsChanged> observers) {
    this.users = settings.users();
    this.maxBytes = settings.get(Settings.LIMIT_XCAP_DOCUMENT);
    this.reader = new DocumentReader(new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)));
    this.validation = new Validation(settings, store);
    this.store = store;
    this.proposals = proposals;
    this.observers = observers;
  }

  /** The place that an XCAP URI with these parts names. */
  DocumentId idOf(Document document) throws XcapRefusal {
    if (Usage.of(document.auid()).filter(Usage::isStored).isEmpty()) {
      throw new XcapRefusal(
          400,
          "the auid must be %s, %s or %s"
              .formatted(
                  Usage.LOC_RULES.auid(), Usage.RESOURCE_LISTS.auid(), Usage.RLS_SERVICES.auid()));
    } else if (users.parse(Users.withScheme(document.owner())).isEmpty()) {
      throw new XcapRefusal(400, "the owner is not a user's SIP or tel URI");
    }
    String path =
        String.join(
            "/",
            document.auid(),
            "users",
            PercentEncoding.encode(Users.withScheme(document.owner())),
            PercentEncoding.encode(document.name()));
    try {
      return RequestTarget.parse(path, users).document().orElseThrow(XcapRefusal::noDocument);
    } catch (XcapRefusal e) {
      throw new XcapRefusal(400, "no XCAP URI can have this owner and name");
    }
  }

  List<Result> check(List<Document> documents) {
    Map<Integer, Result> faults = new HashMap<>();
    return merged(new Plan(validated(documents, faults)).results, faults);
  }

  /** {@code audit} gets each document that may have been stored, even if this then fails. */
  List<Result> write(List<Document> documents, Consumer<DocumentId> audit) throws XcapRefusal {
    Map<Integer, Result> faults = new HashMap<>();
    List<Valid> valid = validated(documents, faults);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Plan plan = new Plan(valid);
      ChangeCommitter.propose(proposals, Math.toIntExact(Math.max(0, plan.addedBytes)));
      try {
        if (!plan.writes.isEmpty() && !store.write(plan.writes)) {
          continue;
        }
      } catch (StorageException e) {
        // It may have been committed.
        publish(plan, audit);
        throw e;
      }
      if (!publish(plan, audit)) {
        throw new XcapRefusal(503, "the documents are stored, but may not be in force yet");
      }
      store.markApplied(plan.writes.stream().map(Write::change).toList());
      return merged(plan.results, faults);
    }
    throw new XcapRefusal(503, "others keep changing these documents");
  }

  /** False if an observer has failed. {@link PendingChanges} then repeats the events. */
  private boolean publish(Plan plan, Consumer<DocumentId> audit) {
    plan.writes.forEach(write -> audit.accept(write.id()));
    try {
      observers.accept(new DocumentsChanged(plan.events));
      return true;
    } catch (RuntimeException e) {
      LOG.warn("Changes to {} documents are not in force yet", plan.events.size(), e);
      return false;
    }
  }

  /** The others go into {@code faults}, by their position. */
  private List<Valid> validated(List<Document> documents, Map<Integer, Result> faults) {
    List<Valid> valid = new ArrayList<>();
    for (int i = 0; i < documents.size(); i++) {
      Document document = documents.get(i);
      try {
        DocumentId id = idOf(document);
        String text = Objects.requireNonNullElse(document.content(), "");
        byte[] content = text.getBytes(UTF_8);
        if (content.length > maxBytes) {
          throw XcapRefusal.tooLarge(maxBytes);
        }
        Set<String> services = validation.check(id, reader.read(content));
        valid.add(new Valid(id, Version.next(content), services, document.etag()));
      } catch (XcapRefusal | Conflict e) {
        faults.put(i, refused(String.valueOf(e.getMessage())));
      }
    }
    return valid;
  }

  private static List<Result> merged(List<Result> ofValid, Map<Integer, Result> faults) {
    List<Result> all = new ArrayList<>(ofValid);
    faults.keySet().stream().sorted().forEach(at -> all.add(at, faults.get(at)));
    return all;
  }

  private static Result refused(String fault) {
    return new Result(Status.REFUSED, fault, Set.of());
  }

  private static boolean isRules(DocumentId id) {
    return id.auid().equals(Usage.LOC_RULES.auid());
  }
}
