package org.locsip.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;

/**
 * The secrets with which tracker apps report for their Targets, one for each Target. Like an
 * account, each is a small file that is read at every use, so a change holds at once.
 *
 * <p>A token begins with its file's name, which follows from the Target, so neither a report nor a
 * revocation searches. The file holds only the token's hash.
 */
public final class TrackerTokens {

  /** Five bits a character, without those that are mistaken when typed into a phone. */
  private static final String ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";

  private static final int NAME_LENGTH = 12;
  private static final int SECRET_LENGTH = 24;
  private static final Pattern TOKEN =
      Pattern.compile("[%s]{%d}".formatted(ALPHABET, NAME_LENGTH + SECRET_LENGTH));

  /** A Target that has a token. */
  public record Issued(UserId target, Instant at) {}

  private record Stored(Issued issued, String hash) {}

  private final Path data;
  private final Path folder;

  public TrackerTokens(Path data) {
    this.data = data;
    this.folder = data.resolve("trackers");
  }

  /** A new token, which takes the place of any that the Target had. It cannot be shown again. */
  public String issue(UserId target, Instant now) throws IOException {
    String name = nameOf(target);
    if (read(name).filter(other -> !other.issued().target().equals(target)).isPresent()) {
      throw new IOException("another Target's token has the file name " + name);
    }
    byte[] secret = new byte[SECRET_LENGTH];
    new SecureRandom().nextBytes(secret);
    String token = name + spell(secret, SECRET_LENGTH);
    String text =
        "target=%s\nissued=%s\nsha256=%s\n"
            .formatted(
                target.uri().replace("\\", "\\\\"),
                now.truncatedTo(ChronoUnit.SECONDS),
                hash(token));
    SecretFiles.write(data, folder, name, text);
    return token;
  }

  /** Returns whether the Target had a token. */
  public boolean revoke(UserId target) throws IOException {
    return find(target).isPresent() && Files.deleteIfExists(folder.resolve(nameOf(target)));
  }

  public Optional<Issued> find(UserId target) throws IOException {
    return read(nameOf(target)).map(Stored::issued).filter(found -> found.target().equals(target));
  }

  /** Whose token this is. Case does not matter, since a phone's keyboard starts with a capital. */
  public Optional<UserId> verify(String offered) throws IOException {
    String token = offered.strip().toLowerCase(Locale.ROOT);
    if (!TOKEN.matcher(token).matches()) {
      return Optional.empty();
    }
    byte[] hash = hash(token).getBytes(UTF_8);
    return read(token.substring(0, NAME_LENGTH))
        .filter(stored -> MessageDigest.isEqual(hash, stored.hash().getBytes(UTF_8)))
        .map(stored -> stored.issued().target());
  }

  /** In the order of the Targets. */
  public List<Issued> list() throws IOException {
    List<Issued> all = new ArrayList<>();
    // A folder that cannot be entered must not look empty.
    if (!Files.notExists(folder)) {
      try (Stream<Path> files = Files.list(folder)) {
        for (String name : files.map(file -> file.getFileName().toString()).toList()) {
          if (name.length() == NAME_LENGTH) {
            read(name).ifPresent(stored -> all.add(stored.issued()));
          }
        }
      }
    }
    all.sort(Comparator.comparing(issued -> issued.target().uri()));
    return all;
  }

  /** A file that is damaged admits nobody. */
  private Optional<Stored> read(String name) throws IOException {
    Properties fields = new Properties();
    try (Reader reader = Files.newBufferedReader(folder.resolve(name))) {
      fields.load(reader);
      UserId target = new UserId(fields.getProperty("target", ""));
      Issued issued = new Issued(target, Instant.parse(fields.getProperty("issued", "")));
      return Optional.of(new Stored(issued, fields.getProperty("sha256", "")))
          .filter(stored -> nameOf(target).equals(name));
    } catch (NoSuchFileException | DateTimeParseException e) {
      return Optional.empty();
    }
  }

  private static String nameOf(UserId target) {
    return spell(sha256(target.uri()), NAME_LENGTH);
  }

  private static String spell(byte[] bytes, int length) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < length; i++) {
      text.append(ALPHABET.charAt(bytes[i] & 31));
    }
    return text.toString();
  }

  /** A token is random and long, so it needs neither salt nor a slow hash. */
  private static String hash(String token) {
    return HexFormat.of().formatHex(sha256(token));
  }

  private static byte[] sha256(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
