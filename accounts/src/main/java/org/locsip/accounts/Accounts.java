package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AccountTable.Row;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.sql.Postgresql;

/** Those who may log in. In the server, no method that only reads waits for the database. */
public final class Accounts {

  /** Free of the colon at which clients split name from password. */
  static final Pattern NAME = Pattern.compile("[\\w+][\\w.+@%~=!$&'-]{0,199}");

  private final CachedTable<Row> table;
  private final Supplier<Optional<String>> soleDomain;

  /** Those in the data folder. */
  public Accounts(Path data) {
    this(data, null);
  }

  public Accounts(Path data, @Nullable Postgresql database) {
    table = new CachedTable<>(new AccountTable(), data, database);
    soleDomain = table.derived(Accounts::soleDomain);
  }

  public CachedTable<?> table() {
    return table;
  }

  /**
   * Makes an account, or replaces the one of that name, however its domain was spelt.
   *
   * @throws IllegalArgumentException with one line that says why the name or password is refused
   */
  public Account add(String typed, String password, boolean operator) throws IOException {
    String name = normalized(typed);
    Account account = Account.withPassword(name, operator, password);
    if (!NAME.matcher(name).matches() || (!operator && account.user(Users.ALL_LOCAL).isEmpty())) {
      throw new IllegalArgumentException(
          "an account is named like alice@example.com or +15550100, without sip: or tel:,"
              + " and only an operator may have a bare name");
    }
    if (password.isEmpty()) {
      throw new IllegalArgumentException("the password is empty");
    }
    table.change(rows -> replacement(rows, name, account));
    return account;
  }

  /** Returns whether there was such an account. */
  public boolean remove(String typed) throws IOException {
    String name = normalized(typed);
    return table.change(
        rows -> spellings(rows, name).isEmpty() ? List.of() : replacement(rows, name, null));
  }

  /** Deletes the accounts, also removed ones, whose user and last change pass the test. */
  public boolean erase(BiPredicate<UserId, Instant> erased) throws IOException {
    return table.erase(
        row ->
            new Account(row.name(), false, Map.of())
                .user(Users.ALL_LOCAL)
                .filter(user -> erased.test(user, row.changed()))
                .isPresent(),
        row -> new Row("~erased", null, Instant.EPOCH, false));
  }

  private static List<Row> replacement(
      Map<String, Row> rows, String name, @Nullable Account account) {
    Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    List<Row> changed = new ArrayList<>(List.of(new Row(name, account, now, false)));
    spellings(rows, name).stream()
        .filter(other -> !other.equals(name))
        .forEach(other -> changed.add(new Row(other, null, now, false)));
    return changed;
  }

  /** An account of format version 1 has its name as it was typed. */
  private static List<String> spellings(Map<String, Row> rows, String name) {
    return accounts(rows.values())
        .map(Account::name)
        .filter(each -> normalized(each).equals(name))
        .toList();
  }

  /** Tells an account that was removed from one that this node has never heard of. */
  public boolean wasRemoved(String name) {
    Row row = table.cachedRows().get(name);
    return row != null && row.account() == null;
  }

  /** Fails with a {@link StaleCacheException} while the server cannot read the database. */
  public Optional<Account> find(String name) throws IOException {
    return find(table.rows(), name);
  }

  /** For what lets nobody in, and so may go on while the database is down. */
  Optional<Account> lastKnown(String name) throws IOException {
    return find(table.lastKnownRows(), name);
  }

  private static Optional<Account> find(Map<String, Row> rows, String name) {
    return Optional.ofNullable(rows.get(name))
        .map(Row::account)
        .or(() -> Optional.ofNullable(rows.get(normalized(name))).map(Row::account));
  }

  /** The account, if this is its password. */
  public Optional<Account> verify(String name, String password) throws IOException {
    Optional<Account> account = find(name);
    String own = account.map(Account::name).orElse(name);
    byte[] offered = DigestAlgorithm.MD5.hash(own, Account.REALM, password).getBytes(UTF_8);
    return account.filter(
        found ->
            found
                .hash(DigestAlgorithm.MD5, own, Account.REALM)
                .filter(stored -> MessageDigest.isEqual(offered, stored.getBytes(UTF_8)))
                .isPresent());
  }

  /** Every account, in the order of the names. */
  public List<Account> list() throws IOException {
    return accounts(table.rows().values()).sorted(Comparator.comparing(Account::name)).toList();
  }

  /** The domain of the accounts that have one, if it is the same for all. */
  Optional<String> soleDomain() {
    return soleDomain.get();
  }

  private static Optional<String> soleDomain(Collection<Row> rows) {
    List<String> domains =
        accounts(rows)
            .map(Account::name)
            .filter(name -> name.contains("@"))
            .map(name -> normalized(name.substring(name.lastIndexOf('@'))).substring(1))
            .distinct()
            .limit(2)
            .toList();
    return domains.size() == 1 ? Optional.of(domains.get(0)) : Optional.empty();
  }

  private static Stream<Account> accounts(Collection<Row> rows) {
    return rows.stream().flatMap(row -> Stream.ofNullable(row.account()));
  }

  /** The case of a domain, and a final dot, do not tell users apart. */
  static String normalized(String name) {
    int at = name.lastIndexOf('@');
    if (at < 0) {
      return name;
    }
    int end = name.length() - (name.endsWith(".") ? 1 : 0);
    return name.substring(0, at) + name.substring(at, end).toLowerCase(Locale.ROOT);
  }
}
