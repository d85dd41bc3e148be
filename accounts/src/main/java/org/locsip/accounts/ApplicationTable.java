package org.locsip.accounts;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/** The applications in SQL, by their id. */
final class ApplicationTable implements Table<ApplicationTable.Row> {
  /**
   * The last state of one application.
   *
   * @param application null once it is removed, which is for good
   * @param hash of its token
   */
  record Row(String id, @Nullable Application application, String hash, Instant changed) {
    static Row removed(String id, Instant now) {
      return new Row(id, null, "", now);
    }
  }

  /** Of two rows with one id, the greater holds. */
  private static final Comparator<Row> PRECEDENCE =
      Comparator.comparing((Row row) -> row.application() == null).thenComparing(Row::changed);

  @Override
  public String name() {
    return "applications";
  }

  @Override
  public List<String> columns() {
    return List.of(
        "id VARCHAR(64) PRIMARY KEY",
        "name VARCHAR(200)",
        "watcher VARCHAR",
        "domains VARCHAR",
        "sinks VARCHAR",
        "token_hash VARCHAR(64) NOT NULL",
        "changed TIMESTAMP WITH TIME ZONE NOT NULL");
  }

  @Override
  public String id(Row row) {
    return row.id();
  }

  /** A list has spaces between its items. */
  @Override
  public Object[] values(Row row) {
    Application it = row.application();
    return it == null
        ? new Object[] {null, null, null, null, row.hash(), row.changed()}
        : new Object[] {
          it.name(),
          it.watcher().uri(),
          String.join(" ", it.domains()),
          String.join(" ", it.sinks()),
          row.hash(),
          row.changed()
        };
  }

  @Override
  public Row read(ResultSet row) throws SQLException {
    String id = row.getString("id");
    String name = row.getString("name");
    Instant changed = row.getTimestamp("changed").toInstant();
    if (name == null) {
      return Row.removed(id, changed);
    }
    Application application =
        new Application(
            id,
            name,
            new UserId(row.getString("watcher")),
            items(row.getString("domains")),
            items(row.getString("sinks")),
            changed);
    return new Row(id, application, row.getString("token_hash"), changed);
  }

  private static List<String> items(String list) {
    return Stream.of(list.split(" ")).filter(item -> !item.isEmpty()).toList();
  }

  @Override
  public Collection<Row> merge(Map<String, Row> present, Collection<Row> imported) {
    return imported.stream()
        .filter(
            row -> {
              Row known = present.get(row.id());
              return known == null || PRECEDENCE.compare(row, known) > 0;
            })
        .toList();
  }
}
