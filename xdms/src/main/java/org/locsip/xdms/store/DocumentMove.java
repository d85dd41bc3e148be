package org.locsip.xdms.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.locsip.accounts.SecretFiles;
import org.locsip.location.file.Fsync;
import org.locsip.sql.DocumentsFolder;
import org.locsip.sql.Postgresql;
import org.locsip.sql.Sql;

/**
 * Moves all of the XDMS's tables from H2 to PostgreSQL, in one transaction. H2's file goes only
 * once PostgreSQL is seen to hold the same documents, so the move can be interrupted and repeated.
 */
public final class DocumentMove {
  private static final int BATCH_ROWS = 1_000;
  private static final int BATCH_BYTES = 8 << 20;
  private static final int FETCH_ROWS = 32;

  /** The documents come first, as other rows refer to them. */
  private static final String TABLES =
      "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC'"
          + " AND table_name <> 'flyway_schema_history' ORDER BY table_name <> 'XCAP_DOCUMENT'";

  /** The sum of the documents' hashes, which no order changes. */
  private record Contents(int documents, BigInteger checksum) {}

  private DocumentMove() {}

  /**
   * Returns the number of documents that have left H2. No server may be using the data folder.
   *
   * @throws StorageException if PostgreSQL holds other documents, or a database fails
   */
  public static int run(Path data, Postgresql database) throws IOException {
    DocumentsFolder folder = DocumentsFolder.in(data);
    int moved = 0;
    try (Database target = Database.postgresql(database)) {
      if (!Files.exists(folder.file())) {
        return 0;
      }
      try (Database source = Database.h2(folder.path())) {
        Contents wanted = source.query(DocumentMove::contents);
        moved = wanted.documents;
        if (moved > 0 && !source.query(from -> target.commit(to -> copy(from, to, wanted)))) {
          throw new StorageException(
              "%s holds other documents, so nothing was moved. Name an empty database, or merge the two with locsip documents export and import and then delete %s"
                  .formatted(database, folder.file()));
        }
      }
    }
    SecretFiles.createIfMissing(data, folder.movedMarker());
    Files.delete(folder.file());
    Fsync.of(folder.path());
    return moved;
  }

  /** Returns whether the target then has exactly the wanted documents. */
  private static boolean copy(Sql from, Sql to, Contents wanted) throws SQLException {
    to.update("LOCK TABLE xcap_document IN EXCLUSIVE MODE");
    if (to.select("SELECT 1 FROM xcap_document LIMIT 1", row -> 1).isEmpty()) {
      for (String table : from.select(TABLES, row -> row.getString(1))) {
        // The schema comes with a row for the global index.
        to.update("DELETE FROM " + table);
        copyRows(from, to, table);
      }
    }
    return contents(to).equals(wanted);
  }

  private static void copyRows(Sql from, Sql to, String table) throws SQLException {
    try (Statement query = streaming(from);
        ResultSet rows = query.executeQuery("SELECT * FROM " + table)) {
      int columns = rows.getMetaData().getColumnCount();
      String insert =
          "INSERT INTO %s VALUES (%s)"
              .formatted(table, String.join(", ", Collections.nCopies(columns, "?")));
      List<Object[]> batch = new ArrayList<>();
      long bytes = 0;
      while (rows.next()) {
        Object[] values = new Object[columns];
        for (int i = 0; i < columns; i++) {
          values[i] = rows.getObject(i + 1);
          bytes += values[i] instanceof byte[] content ? content.length : 0;
        }
        batch.add(values);
        if (batch.size() == BATCH_ROWS || bytes >= BATCH_BYTES) {
          to.batch(insert, batch);
          batch.clear();
          bytes = 0;
        }
      }
      to.batch(insert, batch);
    }
  }

  private static Contents contents(Sql sql) throws SQLException {
    MessageDigest hash = sha256();
    int documents = 0;
    BigInteger sum = BigInteger.ZERO;
    try (Statement query = streaming(sql);
        ResultSet rows =
            query.executeQuery("SELECT xui, auid, name, etag, content FROM xcap_document")) {
      for (; rows.next(); documents++) {
        for (int column = 1; column <= 4; column++) {
          hash.update((rows.getString(column) + "\n").getBytes(UTF_8));
        }
        sum = sum.add(new BigInteger(1, hash.digest(rows.getBytes("content"))));
      }
    }
    return new Contents(documents, sum);
  }

  /** By default, both drivers read a whole result before they give its first row. */
  private static Statement streaming(Sql sql) throws SQLException {
    if (sql.connection().getMetaData().getDatabaseProductName().equals("H2")) {
      sql.update("SET LAZY_QUERY_EXECUTION TRUE");
    }
    Statement query = sql.connection().createStatement();
    query.setFetchSize(FETCH_ROWS);
    return query;
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
