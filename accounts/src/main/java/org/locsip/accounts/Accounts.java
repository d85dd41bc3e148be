package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;

/**
 * The accounts in the data folder. Each is a small file that is replaced in one step and read at
 * each login, so the server and the command line need no lock, and a change holds at once.
 */
public final class Accounts {
  /** Safe as a file's name, and free of the colon at which clients split name from password. */
  private static final Pattern NAME = Pattern.compile("[\\w+][\\w.+@%~=!$&'-]{0,199}");

  private static final Pattern HASH = Pattern.compile("[0-9a-f]{32}|[0-9a-f]{64}");

  private final Path data;
  private final Path folder;

  /** An empty file for each account that has been removed. */
  private final Path removed;

  private @Nullable SoleDomain soleDomain;

  private record SoleDomain(FileTime asOf, Optional<String> domain) {}

  public Accounts(Path data) {
    this.data = data;
    this.folder = data.resolve("accounts");
    removed = folder.resolve(".removed");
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
    StringBuilder text = new StringBuilder("name=%s\noperator=%s\n".formatted(name, operator));
    new TreeMap<>(account.hashes()).forEach((key, hash) -> text.append(key + "=" + hash + "\n"));
    SecretFiles.write(data, folder, name, text.toString());
    for (Path file : filesOf(name)) {
      if (!Files.isSameFile(file, folder.resolve(name))) {
        Files.delete(file);
      }
    }
    Files.deleteIfExists(removed.resolve(name));
    return account;
  }

  /** Returns whether there was such an account. */
  public boolean remove(String name) throws IOException {
    List<Path> files = filesOf(normalized(name));
    for (Path file : files) {
      SecretFiles.write(data, removed, file.getFileName().toString(), "");
      Files.delete(file);
    }
    return !files.isEmpty();
  }

  /** Tells an account that was removed from one that this node of a cluster never had. */
  public boolean wasRemoved(String name) {
    return NAME.matcher(name).matches() && Files.exists(removed.resolve(name));
  }

  public Optional<Account> find(String name) throws IOException {
    // A file of format version 1 has its name as it was typed.
    Optional<Account> exact = read(name);
    return exact.isPresent() || name.equals(normalized(name)) ? exact : read(normalized(name));
  }

  private Optional<Account> read(String name) throws IOException {
    if (!NAME.matcher(name).matches()) {
      return Optional.empty();
    }
    Properties fields = SecretFiles.readFields(folder.resolve(name));
    Map<String, String> hashes = new HashMap<>();
    for (String key : fields.stringPropertyNames()) {
      if (!key.equals("name") && HASH.matcher(fields.getProperty(key)).matches()) {
        hashes.put(key, fields.getProperty(key));
      }
    }
    boolean operator = Boolean.parseBoolean(fields.getProperty("operator"));
    return name.equals(fields.getProperty("name")) && hashes.containsKey("md5")
        ? Optional.of(new Account(name, operator, Map.copyOf(hashes)))
        : Optional.empty();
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
    List<Account> accounts = new ArrayList<>();
    for (String name : names()) {
      read(name).ifPresent(accounts::add);
    }
    return accounts;
  }

  /** The domain of the accounts that have one, if it is the same for all. */
  synchronized Optional<String> soleDomain() throws IOException {
    if (!Files.exists(folder)) {
      return Optional.empty();
    }
    FileTime changed = Files.getLastModifiedTime(folder);
    if (soleDomain == null || !soleDomain.asOf().equals(changed)) {
      List<String> domains =
          names().stream()
              .filter(name -> name.contains("@"))
              .map(name -> normalized(name).replaceFirst(".*@", ""))
              .distinct()
              .toList();
      soleDomain =
          new SoleDomain(
              changed, domains.size() == 1 ? Optional.of(domains.get(0)) : Optional.empty());
    }
    return soleDomain.domain();
  }

  private List<Path> filesOf(String name) throws IOException {
    return names().stream()
        .filter(each -> normalized(each).equals(name))
        .map(folder::resolve)
        .toList();
  }

  private List<String> names() throws IOException {
    return SecretFiles.names(folder, NAME.asMatchPredicate());
  }

  /** The case of a domain, and a final dot, do not tell users apart. */
  private static String normalized(String name) {
    int at = name.lastIndexOf('@');
    return at < 0
        ? name
        : name.substring(0, at)
            + name.substring(at).toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
  }
}
