package org.locsip.accounts;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.sql.Postgresql;

/**
 * The watchers who get no clear text on some node of a cluster, and so on none. Each node adds
 * those of its own list. It withdraws one that its operator deletes there, and any other node that
 * still lists the watcher adds it again.
 */
public final class ClusterWatchers implements Closeable {
  private record Row(String uri, boolean listed) {}

  private static final class WatcherTable implements Table<Row> {
    @Override
    public String name() {
      return "encrypted_watchers";
    }

    @Override
    public List<String> columns() {
      return List.of("id VARCHAR(2000) PRIMARY KEY", "listed BOOLEAN NOT NULL");
    }

    @Override
    public String id(Row row) {
      return row.uri();
    }

    @Override
    public Object[] values(Row row) {
      return new Object[] {row.listed()};
    }

    @Override
    public Row read(ResultSet row) throws SQLException {
      return new Row(row.getString("id"), row.getBoolean("listed"));
    }
  }

  private final CachedTable<Row> table;

  /** This node's list as it was last shared, and what it has had since. */
  private final Set<UserId> shared = new HashSet<>();

  public ClusterWatchers(Path data, Postgresql database) {
    table = new CachedTable<>(new WatcherTable(), data, database);
  }

  /** As last read, so it never waits. */
  public boolean includesAny(Set<UserId> identities) {
    return identities.stream().anyMatch(identity -> isListed(table.cachedRows(), identity));
  }

  /** Shares this node's list, and reads the other nodes'. For one thread, which may wait. */
  public void update(Set<UserId> own) throws IOException {
    shared.addAll(own);
    table.refresh();
    if (changes(table.cachedRows(), own).findAny().isPresent()) {
      table.change(rows -> changes(rows, own).toList());
    }
    shared.retainAll(own);
  }

  private Stream<Row> changes(Map<String, Row> rows, Set<UserId> own) {
    return shared.stream()
        .filter(identity -> own.contains(identity) != isListed(rows, identity))
        .map(identity -> new Row(identity.uri(), own.contains(identity)));
  }

  private static boolean isListed(Map<String, Row> rows, UserId identity) {
    Row row = rows.get(identity.uri());
    return row != null && row.listed();
  }

  @Override
  public void close() throws IOException {
    table.close();
  }
}
