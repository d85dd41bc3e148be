package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.ApplicationTable.Row;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.sql.Postgresql;

/**
 * The applications of the HTTP API. Of a token only the hash is kept. In the server, no method that
 * only reads waits for the database.
 */
public final class Applications {
  private static final Pattern NAME = Pattern.compile("\\w[\\w.-]{0,63}");
  private static final Pattern DOMAIN = Pattern.compile("\\w[\\w.-]{0,252}");
  private static final int ID_BYTES = 12;
  private static final int TOKEN_BYTES = 24;

  private final CachedTable<Row> table;
  private final Supplier<List<String>> removed;

  public Applications(Path data, @Nullable Postgresql database) {
    table = new CachedTable<>(new ApplicationTable(), data, database);
    removed =
        table.derived(
            rows -> rows.stream().filter(it -> it.application() == null).map(Row::id).toList());
  }

  public CachedTable<?> table() {
    return table;
  }

  /**
   * Makes an application, or replaces the one of that name, and returns its new token. It keeps its
   * id, and so its subscriptions, unless the watcher changes.
   *
   * @param sinks URLs without spaces
   * @throws IllegalArgumentException with one line that says what is refused
   */
  public String add(
      String name, UserId watcher, List<String> domains, List<String> sinks, Instant now)
      throws IOException {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "an application's name has up to 64 letters, digits, dots and hyphens");
    }
    if (!domains.stream().allMatch(DOMAIN.asMatchPredicate())) {
      throw new IllegalArgumentException("a domain is written like vans.example.com");
    }
    List<String> hosts = domains.stream().map(Users::canonicalHost).distinct().toList();
    String token = SecretFiles.newSecret(TOKEN_BYTES);
    String newId = SecretFiles.newSecret(ID_BYTES);
    Instant time = now.truncatedTo(ChronoUnit.MILLIS);
    table.change(
        rows -> {
          String id =
              named(rows, name)
                  .filter(old -> old.watcher().equals(watcher))
                  .map(Application::id)
                  .findFirst()
                  .orElse(newId);
          List<Row> changed = new ArrayList<>(removal(rows, name, time));
          changed.removeIf(row -> row.id().equals(id));
          Application added = new Application(id, name, watcher, hosts, sinks, time);
          changed.add(new Row(id, added, hash(token), time));
          return changed;
        });
    return token;
  }

  /** Returns whether there was such an application. */
  public boolean remove(String name, Instant now) throws IOException {
    return table.change(rows -> removal(rows, name, now));
  }

  /** Removes those whose watcher and last change pass the test. */
  public boolean erase(BiPredicate<UserId, Instant> erased, Instant now) throws IOException {
    return table.erase(
        row -> row.application() != null && erased.test(row.application().watcher(), row.changed()),
        row -> Row.removed(row.id(), now));
  }

  /** A name can have several rows, if nodes each had their own before they shared a database. */
  private static List<Row> removal(Map<String, Row> rows, String name, Instant now) {
    return named(rows, name).map(old -> Row.removed(old.id(), now)).toList();
  }

  /** Whose token this is. Fails with a {@link StaleCacheException} if a removal may be unread. */
  public Optional<Application> verify(String token) throws IOException {
    String hash = hash(token);
    return table.rows().values().stream()
        .filter(row -> row.hash().equals(hash))
        .findAny()
        .map(Row::application);
  }

  /** As it is now. Fails as {@link #verify} does. */
  public Optional<Application> find(String id) throws IOException {
    return Optional.ofNullable(table.rows().get(id)).map(Row::application);
  }

  /** Fails as {@link #verify} does. Of several with one name, it is the newest. */
  public Optional<Application> named(String name) throws IOException {
    return named(table.rows(), name).max(Comparator.comparing(Application::issued));
  }

  /** In the order of the names. */
  public List<Application> list() throws IOException {
    return all(table.rows()).sorted(Comparator.comparing(Application::name)).toList();
  }

  /** The ids of the removed ones, as they were last read. It never waits. */
  public List<String> removed() {
    return removed.get();
  }

  private static Stream<Application> named(Map<String, Row> rows, String name) {
    return all(rows).filter(application -> application.name().equals(name));
  }

  private static Stream<Application> all(Map<String, Row> rows) {
    return rows.values().stream().flatMap(row -> Stream.ofNullable(row.application()));
  }

  /** A token is random and long, so it needs neither salt nor a slow hash. */
  private static String hash(String token) {
    return DigestAlgorithm.SHA_256.hash(token);
  }
}
