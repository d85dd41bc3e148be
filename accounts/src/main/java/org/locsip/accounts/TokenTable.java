package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/** The trackers' tokens in SQL, by their SHA-256. */
final class TokenTable implements Table<TokenTable.Row> {
  /**
   * One token.
   *
   * @param target null once it was revoked so long ago that only its hash is kept
   */
  record Row(String hash, @Nullable UserId target, Instant issued, @Nullable Instant revoked) {
    Row revokedAt(Instant time) {
      return new Row(hash, target, issued, time);
    }
  }

  /**
   * Times of issue are whole seconds, so a token and the one that it replaced may have the same.
   */
  private static final Comparator<Row> OLDEST_FIRST =
      Comparator.comparing(Row::issued)
          .thenComparing(row -> row.revoked() == null)
          .thenComparing(Row::hash);

  @Override
  public String name() {
    return "trackers";
  }

  @Override
  public List<String> columns() {
    return List.of(
        "id VARCHAR(64) PRIMARY KEY",
        "target VARCHAR(2000)",
        "issued TIMESTAMP WITH TIME ZONE NOT NULL",
        "revoked TIMESTAMP WITH TIME ZONE");
  }

  @Override
  public String id(Row row) {
    return row.hash();
  }

  @Override
  public Object[] values(Row row) {
    UserId target = row.target();
    return new Object[] {target == null ? null : target.uri(), row.issued(), row.revoked()};
  }

  @Override
  public Row read(ResultSet row) throws SQLException {
    String target = row.getString("target");
    Timestamp revoked = row.getTimestamp("revoked");
    return new Row(
        row.getString("id"),
        target == null ? null : new UserId(target),
        row.getTimestamp("issued").toInstant(),
        revoked == null ? null : revoked.toInstant());
  }

  @Override
  public OldFiles<Row> oldFiles(Path folder) throws IOException {
    return OldFiles.tokens(folder);
  }

  /** A token that either side has revoked is revoked, as is one that a later token has replaced. */
  @Override
  public Collection<Row> merge(Map<String, Row> present, Collection<Row> imported) {
    Map<String, Row> changed = new HashMap<>();
    for (Row row : imported) {
      Row known = changed.getOrDefault(row.hash(), present.get(row.hash()));
      if (known == null || (known.revoked() == null && row.revoked() != null)) {
        changed.put(row.hash(), row);
      }
    }
    if (changed.isEmpty()) {
      return List.of();
    }
    Map<String, Row> all = new HashMap<>(present);
    all.putAll(changed);
    Map<UserId, Row> latest = new HashMap<>();
    for (Row row : all.values().stream().sorted(OLDEST_FIRST).toList()) {
      Row replaced = row.target() == null ? null : latest.put(row.target(), row);
      if (replaced != null && replaced.revoked() == null) {
        changed.put(replaced.hash(), replaced.revokedAt(Instant.now()));
      }
    }
    return changed.values();
  }
}
