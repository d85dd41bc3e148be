package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

  public Accounts(Path data) {
    this.data = data;
    this.folder = data.resolve("accounts");
  }

  /**
   * Makes an account, or replaces the one of that name.
   *
   * @throws IllegalArgumentException with one line that says why the name or password is refused
   */
  public Account add(String name, String password, boolean operator) throws IOException {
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
    return account;
  }

  /** Returns whether there was such an account. */
  public boolean remove(String name) throws IOException {
    return NAME.matcher(name).matches() && Files.deleteIfExists(folder.resolve(name));
  }

  public Optional<Account> find(String name) throws IOException {
    if (!NAME.matcher(name).matches()) {
      return Optional.empty();
    }
    Properties fields = new Properties();
    try (Reader reader = Files.newBufferedReader(folder.resolve(name))) {
      fields.load(reader);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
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
    byte[] offered = DigestAlgorithm.MD5.hash(name, Account.REALM, password).getBytes(UTF_8);
    return find(name)
        .filter(
            found ->
                found
                    .hash(DigestAlgorithm.MD5, name, Account.REALM)
                    .filter(stored -> MessageDigest.isEqual(offered, stored.getBytes(UTF_8)))
                    .isPresent());
  }

  /** Every account, in the order of the names. */
  public List<Account> list() throws IOException {
    List<Account> accounts = new ArrayList<>();
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file : files.sorted().toList()) {
          find(file.getFileName().toString()).ifPresent(accounts::add);
        }
      }
    }
    return accounts;
  }
}
