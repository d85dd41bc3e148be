package org.locsip.sql;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** Statements on one connection. Values are always bound, and a collection binds as an array. */
public record Sql(Connection connection) {
  public static final String UNIQUE_VIOLATION = "23505";

  @FunctionalInterface
  public interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  public <T> List<T> select(String query, Row<T> reader, Object... values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(query);
        ResultSet rows = bind(statement, values).executeQuery()) {
      List<T> result = new ArrayList<>();
      while (rows.next()) {
        result.add(reader.read(rows));
      }
      return result;
    }
  }

  /** Returns the number of rows changed. */
  public int update(String command, Object... values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(command)) {
      return bind(statement, values).executeUpdate();
    }
  }

  /** Runs the command for each row of values, in one round trip. Returns the rows changed. */
  public int batch(String command, List<Object[]> rows) throws SQLException {
    if (rows.isEmpty()) {
      return 0;
    }
    try (PreparedStatement statement = connection.prepareStatement(command)) {
      for (Object[] values : rows) {
        bind(statement, values).addBatch();
      }
      // A driver that joins INSERTs gives no count, and each has then added its row.
      return Arrays.stream(statement.executeBatch())
          .map(count -> count == Statement.SUCCESS_NO_INFO ? 1 : count)
          .sum();
    }
  }

  private PreparedStatement bind(PreparedStatement statement, Object[] values) throws SQLException {
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof Collection<?> texts) {
        statement.setArray(i + 1, connection.createArrayOf("varchar", texts.toArray()));
      } else if (values[i] instanceof Instant time) {
        statement.setObject(i + 1, time.atOffset(ZoneOffset.UTC));
      } else {
        statement.setObject(i + 1, values[i]);
      }
    }
    return statement;
  }
}
