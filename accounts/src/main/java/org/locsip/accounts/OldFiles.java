package org.locsip.accounts;

import java.io.IOException;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.locsip.location.file.Fsync;
import org.locsip.location.identity.UserId;

/**
 * The accounts or tokens of earlier releases, which kept a file for each. A damaged file admitted
 * nobody, so it gives no row, and stays where it is.
 *
 * @param files in the order in which they can be deleted, with a kill between any two
 */
public record OldFiles<T>(List<T> rows, List<Path> files) {

  /** Beside its account's file, a mark of removal was left by a kill, and meant nothing. */
  static OldFiles<AccountTable.Row> accounts(Path folder) throws IOException {
    Map<String, AccountTable.Row> rows = new HashMap<>();
    List<Path> live = new ArrayList<>();
    for (String name : SecretFiles.names(folder, Accounts.NAME.asMatchPredicate())) {
      Path file = folder.resolve(name);
      Properties fields = name.equals(H2Storage.FILE) ? new Properties() : read(file);
      Map<String, String> hashes = new HashMap<>();
      for (String key : fields.stringPropertyNames()) {
        if (!key.equals("name") && fields.getProperty(key).matches("[0-9a-f]{32}|[0-9a-f]{64}")) {
          hashes.put(key, fields.getProperty(key));
        }
      }
      if (name.equals(fields.getProperty("name")) && hashes.containsKey("md5")) {
        boolean operator = Boolean.parseBoolean(fields.getProperty("operator"));
        Account account = new Account(name, operator, Map.copyOf(hashes));
        rows.put(name, new AccountTable.Row(name, account, modified(file), true));
        live.add(file);
      }
    }
    List<Path> files = new ArrayList<>();
    Path removed = folder.resolve(".removed");
    for (String name : SecretFiles.names(removed, Accounts.NAME.asMatchPredicate())) {
      rows.putIfAbsent(name, new AccountTable.Row(name, null, Instant.EPOCH, true));
      files.add(removed.resolve(name));
    }
    files.addAll(live);
    return new OldFiles<>(List.copyOf(rows.values()), files);
  }

  static OldFiles<TokenTable.Row> tokens(Path folder) throws IOException {
    List<Path> found = new ArrayList<>();
    Path revoked = folder.resolve("revoked");
    for (Path place : List.of(folder, revoked)) {
      SecretFiles.names(place, name -> name.matches("[0-9a-z]{12,16}"))
          .forEach(name -> found.add(place.resolve(name)));
    }
    OldFiles<TokenTable.Row> old = new OldFiles<>(new ArrayList<>(), new ArrayList<>());
    for (Path file : found) {
      Properties fields = read(file);
      UserId target = new UserId(fields.getProperty("target", ""));
      String hash = fields.getProperty("sha256", "");
      boolean isRevoked = file.startsWith(revoked);
      if (hash.matches("[0-9a-f]{64}") && (isRevoked || file.endsWith(fileName(target)))) {
        try {
          Instant issued = Instant.parse(fields.getProperty("issued", ""));
          Instant end = isRevoked ? modified(file) : null;
          old.rows().add(new TokenTable.Row(hash, target.withoutFinalDot(), issued, end));
          old.files().add(file);
        } catch (DateTimeParseException e) {
          // Damaged.
        }
      }
    }
    return old;
  }

  void delete() throws IOException {
    for (Path file : files) {
      Files.deleteIfExists(file);
    }
    for (Path folder : files.stream().map(Path::getParent).distinct().toList()) {
      Fsync.of(folder);
    }
  }

  private static String fileName(UserId target) {
    byte[] hash = HexFormat.of().parseHex(DigestAlgorithm.SHA_256.hash(target.uri()));
    return TrackerTokens.base32(hash).substring(0, 12);
  }

  /** A file may be gone at any time, once another process has imported it. */
  private static Properties read(Path file) throws IOException {
    Properties fields = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      fields.load(reader);
      return fields;
    } catch (NoSuchFileException | CharacterCodingException | IllegalArgumentException e) {
      return new Properties();
    }
  }

  private static Instant modified(Path file) throws IOException {
    try {
      return Files.getLastModifiedTime(file).toInstant().truncatedTo(ChronoUnit.MILLIS);
    } catch (NoSuchFileException e) {
      return Instant.EPOCH;
    }
  }
}
