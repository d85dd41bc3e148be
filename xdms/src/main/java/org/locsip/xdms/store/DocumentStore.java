package org.locsip.xdms.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.sql.Sql;
import org.locsip.xcap.DocumentChanged;

/**
 * Users' documents. A write names the version that it replaces and fails if that is gone, which
 * makes conditional requests atomic across every process on the database.
 */
public final class DocumentStore {
  /** The most characters that the schema holds of an XUI or a document's name. */
  public static final int MAX_NAME_LENGTH = 255;

  private static final String IS_DOCUMENT = "xui = ? AND auid = ? AND name = ?";

  private static final String ENTRIES =
      "SELECT xui, auid, name, etag, modified, OCTET_LENGTH(content) AS octets FROM xcap_document";
  private static final String ADD_PENDING = "INSERT INTO pending_change VALUES (?, ?, ?, ?, ?)";

  private final Database database;
  private final Clock clock;

  /** A document's entry in its owner's directory. */
  public record Entry(DocumentId id, String etag, Instant modified, long size) {}

  /**
   * A document's next version, with the RLS services that it defines.
   *
   * @param replaced the tag of the version that the writer saw, or null if it saw none
   */
  public record Write(
      DocumentId id, @Nullable String replaced, Version next, Set<String> services) {

    public DocumentChanged change() {
      return new DocumentChanged(id.auid(), id.owner(), id.name(), replaced, next.etag());
    }
  }

  public DocumentStore(Database database, Clock clock) {
    this.database = database;
    this.clock = clock;
  }

  public Optional<Version> read(DocumentId id) {
    String query = "SELECT etag, content FROM xcap_document WHERE " + IS_DOCUMENT;
    return database.query(sql -> sql.select(query, DocumentStore::version, key(id))).stream()
        .findFirst();
  }

  /** The content of those entries that are still the present version. */
  public Map<DocumentId, Version> read(List<Entry> entries) {
    if (entries.isEmpty()) {
      return Map.of();
    }
    String query =
        "SELECT xui, auid, name, etag, content FROM xcap_document"
            + " WHERE xui = ANY (?) AND etag = ANY (?)";
    Set<String> owners = uris(entries.stream().map(entry -> entry.id().owner()).toList());
    List<String> etags = entries.stream().map(Entry::etag).toList();
    return database
        .query(sql -> sql.select(query, row -> Map.entry(id(row), version(row)), owners, etags))
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public List<Entry> directory(UserId owner) {
    String query = ENTRIES + " WHERE xui = ? ORDER BY auid, name";
    return database.query(sql -> sql.select(query, DocumentStore::entry, owner.uri()));
  }

  public List<Entry> directories(Collection<UserId> owners) {
    String query = ENTRIES + " WHERE xui = ANY (?)";
    return database.query(sql -> sql.select(query, DocumentStore::entry, uris(owners)));
  }

  /** Everybody's, in the order of the key. Null starts at the first. */
  public List<Entry> entriesAfter(@Nullable DocumentId last, int most) {
    // The last condition lets H2 start in the index.
    String query =
        ENTRIES
            + " WHERE (xui, auid, name) > (?, ?, ?) AND xui >= ? ORDER BY xui, auid, name LIMIT ?";
    Object[] values =
        last == null ? new Object[] {"", "", "", "", most} : key(last, last.owner().uri(), most);
    return database.query(sql -> sql.select(query, DocumentStore::entry, values));
  }

  /** See {@link #write(List)}. */
  public boolean write(
      DocumentId id, @Nullable String replaced, Version next, Set<String> services) {
    return write(List.of(new Write(id, replaced, next, services)));
  }

  /**
   * Stores all or none.
   *
   * @return false if another writer changed a document, or took one of the services, meanwhile
   */
  public boolean write(List<Write> writes) {
    return database.commit(
        sql -> {
          List<Write> indexed = new ArrayList<>();
          for (String auid : writes.stream().map(it -> it.id.auid()).distinct().toList()) {
            if (touchGlobalIndex(sql, auid)) {
              writes.stream().filter(it -> it.id.auid().equals(auid)).forEach(indexed::add);
            }
          }
          if (!put(sql, writes)) {
            return false;
          }
          sql.batch(ADD_PENDING, writes.stream().map(it -> changeKey(it.change())).toList());
          sql.batch(
              "DELETE FROM rls_service WHERE " + IS_DOCUMENT,
              indexed.stream().map(it -> key(it.id)).toList());
          sql.batch(
              "INSERT INTO rls_service (xui, auid, name, uri) SELECT ?, ?, ?, uri"
                  + " FROM UNNEST(CAST(? AS VARCHAR ARRAY)) AS services (uri)",
              indexed.stream().map(it -> key(it.id, it.services)).toList());
          return true;
        });
  }

  /** Returns false if the document no longer has this tag. */
  public boolean delete(DocumentId id, String etag) {
    String command = "DELETE FROM xcap_document WHERE " + IS_DOCUMENT + " AND etag = ?";
    return database.commit(
        sql -> {
          touchGlobalIndex(sql, id.auid());
          sql.update(ADD_PENDING, key(id, etag, ""));
          return sql.update(command, key(id, etag)) == 1;
        });
  }

  /** Deletes the documents from before that time that pass the test, and says if there were any. */
  public boolean erase(Instant before, BiPredicate<UserId, Instant> erased) {
    String query =
        "SELECT xui, auid, name, etag, modified, 0 AS octets FROM xcap_document WHERE modified < ?";
    boolean any = false;
    for (Entry each : database.query(sql -> sql.select(query, DocumentStore::entry, before))) {
      any |= erased.test(each.id().owner(), each.modified()) && delete(each.id(), each.etag());
    }
    return any;
  }

  /** Changes that have been committed, and not yet marked as applied. */
  public List<DocumentChanged> pendingChanges(int most) {
    String query =
        "SELECT xui, auid, name, NULLIF(previous_etag, ''), NULLIF(new_etag, '')"
            + " FROM pending_change ORDER BY xui, auid, name LIMIT ?";
    return database.query(sql -> sql.select(query, DocumentStore::change, most));
  }

  /** Need not be synced: if it is lost, the change is applied once more. */
  public void markApplied(List<DocumentChanged> changes) {
    String command =
        "DELETE FROM pending_change WHERE "
            + IS_DOCUMENT
            + " AND previous_etag = ? AND new_etag = ?";
    List<Object[]> keys = changes.stream().map(DocumentStore::changeKey).toList();
    database.commitLazily(sql -> sql.batch(command, keys) > 0);
  }

  /** Those of the services that a document other than this one defines. */
  public Set<String> definedElsewhere(DocumentId id, Set<String> services) {
    String query = "SELECT uri FROM rls_service WHERE NOT (" + IS_DOCUMENT + ") AND uri = ANY (?)";
    return Set.copyOf(
        database.query(sql -> sql.select(query, row -> row.getString(1), key(id, services))));
  }

  /** Those of the users who have a document. */
  public Set<UserId> known(Set<UserId> users) {
    String query = "SELECT DISTINCT xui FROM xcap_document WHERE xui = ANY (?)";
    Set<String> uris = uris(users);
    return Set.copyOf(
        database.query(sql -> sql.select(query, row -> new UserId(row.getString(1)), uris)));
  }

  /** The first hundred owners of documents that hold this URI, as it is spelt here. */
  public List<UserId> ownersNaming(UserId user) {
    String query =
        "SELECT DISTINCT xui FROM xcap_document WHERE POSITION(? IN content) > 0"
            + " OR POSITION(? IN content) > 0 ORDER BY xui LIMIT 100";
    Object[] quoted =
        Stream.of('"', '\'').map(quote -> (quote + user.uri() + quote).getBytes(UTF_8)).toArray();
    return database.query(sql -> sql.select(query, row -> new UserId(row.getString(1)), quoted));
  }

  /** Changes with every write to a document of this usage, if it has a global index. */
  public String globalIndexTag(String auid) {
    String query = "SELECT etag FROM global_index WHERE auid = ?";
    return database.query(sql -> sql.select(query, row -> row.getString(1), auid)).get(0);
  }

  public Optional<DocumentId> documentOfService(String uri) {
    String query = "SELECT xui, auid, name FROM rls_service WHERE uri = ?";
    return database.query(sql -> sql.select(query, DocumentStore::id, uri)).stream().findFirst();
  }

  /** The first documents of this name that define a service, in the order of their owners. */
  public List<DocumentId> documentsWithServices(String name, int most) {
    String query =
        "SELECT DISTINCT xui, auid, name FROM rls_service WHERE name = ? ORDER BY xui LIMIT ?";
    return database.query(sql -> sql.select(query, DocumentStore::id, name, most));
  }

  /**
   * Returns whether the usage has a global index. Its row stays locked until the commit, so two
   * writers who want each other's service URIs cannot deadlock.
   */
  private static boolean touchGlobalIndex(Sql sql, String auid) throws SQLException {
    String command = "UPDATE global_index SET etag = ? WHERE auid = ?";
    return sql.update(command, Version.newTag(), auid) == 1;
  }

  private static Object[] changeKey(DocumentChanged change) {
    return key(
        new DocumentId(change.auid(), change.owner(), change.name()),
        Objects.toString(change.previousEtag(), ""),
        Objects.toString(change.newEtag(), ""));
  }

  private boolean put(Sql sql, List<Write> writes) throws SQLException {
    Instant now = clock.instant();
    List<Object[]> added = new ArrayList<>();
    List<Object[]> replaced = new ArrayList<>();
    for (Write write : writes) {
      DocumentId id = write.id;
      Version next = write.next;
      if (write.replaced == null) {
        added.add(key(id, next.etag(), now, next.content()));
      } else {
        replaced.add(
            new Object[] {
              next.etag(),
              now,
              next.content(),
              write.replaced,
              id.owner().uri(),
              id.auid(),
              id.name()
            });
      }
    }
    String insert =
        "INSERT INTO xcap_document (xui, auid, name, etag, modified, content)"
            + " VALUES (?, ?, ?, ?, ?, ?)";
    String update =
        "UPDATE xcap_document SET etag = ?, modified = ?, content = ? WHERE etag = ? AND "
            + IS_DOCUMENT;
    return sql.batch(insert, added) + sql.batch(update, replaced) == writes.size();
  }

  private static Set<String> uris(Collection<UserId> users) {
    return users.stream().map(UserId::uri).collect(Collectors.toSet());
  }

  /** The values of a document's key, and then any others. */
  private static Object[] key(DocumentId id, Object... others) {
    return Stream.concat(Stream.of(id.owner().uri(), id.auid(), id.name()), Stream.of(others))
        .toArray();
  }

  private static DocumentId id(ResultSet row) throws SQLException {
    return new DocumentId(
        row.getString("auid"), new UserId(row.getString("xui")), row.getString("name"));
  }

  private static DocumentChanged change(ResultSet row) throws SQLException {
    DocumentId id = id(row);
    return new DocumentChanged(
        id.auid(), id.owner(), id.name(), row.getString(4), row.getString(5));
  }

  private static Version version(ResultSet row) throws SQLException {
    return new Version(row.getString("etag"), row.getBytes("content"));
  }

  private static Entry entry(ResultSet row) throws SQLException {
    Instant modified = row.getObject("modified", OffsetDateTime.class).toInstant();
    return new Entry(id(row), row.getString("etag"), modified, row.getLong("octets"));
  }
}
