package org.locsip.accounts;

import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.locsip.sql.Postgresql;
import org.locsip.sql.Sql;

/** A table in the PostgreSQL that all nodes share. */
final class PostgresqlStorage implements TableStorage {
  private final Postgresql database;
  private final Table<?> table;
  private @Nullable Connection connection;

  PostgresqlStorage(Postgresql database, Table<?> table) {
    this.database = database;
    this.table = table;
  }

  @Override
  public boolean mayHaveChanged() {
    return true;
  }

  @Override
  public boolean read(Work work) throws SQLException {
    work.on(sql());
    return true;
  }

  @Override
  public void write(Work work) throws SQLException {
    Sql sql = sql();
    sql.connection().setAutoCommit(false);
    sql.select("SELECT pg_advisory_xact_lock(?)", row -> true, (long) table.name().hashCode());
    work.on(sql);
    sql.connection().commit();
    sql.connection().setAutoCommit(true);
  }

  private Sql sql() throws SQLException {
    if (connection != null) {
      return new Sql(connection);
    }
    connection = database.connect();
    Sql sql = new Sql(connection);
    if (sql.select("SELECT to_regclass(?) IS NULL", row -> row.getBoolean(1), table.name())
        .get(0)) {
      write(locked -> TableStorage.createIfMissing(locked, table.name(), table.columns()));
    }
    return sql;
  }

  @Override
  public void disconnect() {
    try (Connection unused = connection) {
      connection = null;
    } catch (SQLException e) {
      // It was broken, and PostgreSQL rolls back what it had begun.
    }
  }

  @Override
  public String toString() {
    return database.toString();
  }
}
