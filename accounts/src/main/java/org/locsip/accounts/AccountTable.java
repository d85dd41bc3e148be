package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The accounts in SQL, by name. */
final class AccountTable implements Table<AccountTable.Row> {
  /**
   * The last state of one name.
   *
   * @param account null once it is removed
   * @param fromFile whether it is still as an earlier release's file had it
   */
  record Row(String name, @Nullable Account account, Instant changed, boolean fromFile) {}

  /**
   * Of two rows for a name, the greater holds. Copying a file changes its time, so a file never
   * undoes a command's change, nor a removal on another node.
   */
  private static final Comparator<Row> PRECEDENCE =
      Comparator.comparing((Row row) -> !row.fromFile())
          .thenComparing(row -> row.fromFile() && row.account() == null)
          .thenComparing(Row::changed);

  @Override
  public String name() {
    return "accounts";
  }

  @Override
  public List<String> columns() {
    return List.of(
        "id VARCHAR(200) PRIMARY KEY",
        "is_operator BOOLEAN NOT NULL",
        "hashes VARCHAR(2000) NOT NULL",
        "changed TIMESTAMP WITH TIME ZONE NOT NULL",
        "from_file BOOLEAN NOT NULL");
  }

  @Override
  public String id(Row row) {
    return row.name();
  }

  /** The hashes are {@code key=hash}, between spaces. A removed account has none. */
  @Override
  public Object[] values(Row row) {
    Account account = row.account();
    Map<String, String> hashes = account == null ? Map.of() : account.hashes();
    String text =
        hashes.entrySet().stream()
            .map(each -> each.getKey() + "=" + each.getValue())
            .collect(Collectors.joining(" "));
    return new Object[] {
      account != null && account.operator(), text, row.changed(), row.fromFile()
    };
  }

  @Override
  public Row read(ResultSet row) throws SQLException {
    String name = row.getString("id");
    Map<String, String> hashes =
        Stream.of(row.getString("hashes").split(" "))
            .map(pair -> pair.split("=", 2))
            .filter(pair -> pair.length == 2)
            .collect(Collectors.toUnmodifiableMap(pair -> pair[0].intern(), pair -> pair[1]));
    return new Row(
        name,
        hashes.isEmpty() ? null : new Account(name, row.getBoolean("is_operator"), hashes),
        row.getTimestamp("changed").toInstant(),
        row.getBoolean("from_file"));
  }

  @Override
  public OldFiles<Row> oldFiles(Path folder) throws IOException {
    return OldFiles.accounts(folder);
  }

  @Override
  public Collection<Row> merge(Map<String, Row> present, Collection<Row> imported) {
    return imported.stream()
        .filter(row -> supersedes(row, present.get(row.name())))
        .filter(
            row ->
                row.account() == null
                    || supersedes(row, present.get(Accounts.normalized(row.name()))))
        .toList();
  }

  private static boolean supersedes(Row row, @Nullable Row other) {
    return other == null || PRECEDENCE.compare(row, other) > 0;
  }
}
