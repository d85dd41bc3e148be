package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * A SQL table whose rows are values of {@code T}. Only an erasure deletes rows. A removal is a
 * state of the row, so that a cache learns of it and an import cannot undo it.
 */
public interface Table<T> {
  /** Its name in SQL, and that of its folder in the data folder. */
  String name();

  /** Definitions that suit both H2 and PostgreSQL. The first is the primary key, {@code id}. */
  List<String> columns();

  String id(T row);

  /** In the order of the columns, without the id. */
  Object[] values(T row);

  T read(ResultSet row) throws SQLException;

  /** The cache has these rows now. It is called before a change counts as in force. */
  default void loaded(Map<String, T> rows) {}

  /** The rows that an earlier release left as files in the table's folder. */
  default OldFiles<T> oldFiles(Path folder) throws IOException {
    return new OldFiles<>(List.of(), List.of());
  }

  /** The rows to write, so that the table has those of another source. Repeating it writes none. */
  default Collection<T> merge(Map<String, T> present, Collection<T> imported) {
    return imported.stream().filter(row -> !present.containsKey(id(row))).toList();
  }
}
