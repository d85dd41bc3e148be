package org.locsip.accounts;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.locsip.sql.Sql;

/** The database that holds one {@link Table}. One thread at a time may use it. */
sealed interface TableStorage permits H2Storage, PostgresqlStorage {
  @FunctionalInterface
  interface Work {
    void on(Sql sql) throws SQLException;
  }

  /** Whether {@link #read} may find something else than it did the last time. */
  boolean mayHaveChanged() throws IOException;

  /** False, with nothing run, if the table has never been written. */
  boolean read(Work work) throws IOException, SQLException;

  /** One transaction, which keeps all other writers out. It is on the disk when this returns. */
  void write(Work work) throws IOException, SQLException;

  /** Rids the files of deleted rows, where that is up to us. */
  default void compact() throws IOException, SQLException {}

  /** Lets go of the connection, if any. The next use opens another. */
  default void disconnect() {}

  /** Each write gives its rows the next revision, so a cache reads only what it lacks. */
  static void createIfMissing(Sql sql, String table, List<String> columns) throws SQLException {
    sql.update(
        "CREATE TABLE IF NOT EXISTS %s (%s, revision BIGINT NOT NULL)"
            .formatted(table, String.join(", ", columns)));
    sql.update("CREATE INDEX IF NOT EXISTS %s_revision ON %s (revision)".formatted(table, table));
  }
}
