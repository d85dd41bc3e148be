package org.locsip.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.location.identity.Users;

/**
 * The accounts in the data folder. Each is a small file that is replaced in one step and read at
 * each login, so the server and the command line need no lock, and a change holds at once.
 */
public final class Accounts {
  /** The HTTP Digest realm. It is part of every stored digest, so it can never change. */
  public static final String REALM = "locsip";

  /** Safe as a file's name, and free of the colon at which clients split name from password. */
  private static final Pattern NAME = Pattern.compile("[\\w+][\\w.+@%~=!$&'-]{0,199}");

  private final Path data;
  private final Path folder;

  public Accounts(Path data) {
    this.data = data;
    this.folder = data.resolve("accounts");
  }

  /**
   * Makes an account, or replaces the one of that name.
   *
   * @throws IllegalArgumentException with one line that says why the name or password will not do
   */
  public Account add(String name, String password, boolean operator) throws IOException {
    Account account = new Account(name, operator, digest(name, password));
    if (!NAME.matcher(name).matches() || (!operator && account.user(Users.ALL_LOCAL).isEmpty())) {
      throw new IllegalArgumentException(
          "an account is named like alice@example.com or +15550100, without sip: or tel:,"
              + " and only an operator may have a bare name");
    }
    if (password.isEmpty()) {
      throw new IllegalArgumentException("the password is empty");
    }
    String text = "name=%s\noperator=%s\nmd5=%s\n".formatted(name, operator, account.digest());
    SecretFiles.write(data, folder, name, text);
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
    String digest = fields.getProperty("md5", "");
    boolean operator = Boolean.parseBoolean(fields.getProperty("operator"));
    return name.equals(fields.getProperty("name")) && digest.matches("[0-9a-f]{32}")
        ? Optional.of(new Account(name, operator, digest))
        : Optional.empty();
  }

  /** The account, if this is its password. */
  public Optional<Account> verify(String name, String password) throws IOException {
    byte[] offered = digest(name, password).getBytes(UTF_8);
    return find(name)
        .filter(found -> MessageDigest.isEqual(offered, found.digest().getBytes(UTF_8)));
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

  private static String digest(String name, String password) {
    try {
      byte[] secret = String.join(":", name, REALM, password).getBytes(UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(secret));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java has no MD5, which HTTP Digest needs", e);
    }
  }
}
