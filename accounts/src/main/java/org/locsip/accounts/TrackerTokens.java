package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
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
import java.util.Set;
import java.util.regex.Pattern;
import org.locsip.location.identity.UserId;

/**
 * The secrets with which tracker apps report for their Targets, one for each Target. Like an
 * account, each is a small file that is read at every use, so a change holds at once.
 *
 * <p>A token begins with its file's name, which follows from the Target, so neither a report nor a
 * revocation searches. The file holds only the token's hash. Revoking moves it to {@code revoked/},
 * where the server finds it, now or at its next start, and withdraws the token's fix.
 */
public final class TrackerTokens {

  /** Five bits a character, without those that are mistaken when typed into a phone. */
  private static final String ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";

  private static final int NAME_LENGTH = 12;
  private static final int SECRET_LENGTH = 24;
  private static final int ID_LENGTH = 16;
  private static final Pattern TOKEN =
      Pattern.compile("[%s]{%d}".formatted(ALPHABET, NAME_LENGTH + SECRET_LENGTH));

  /** A Target that has a token. */
  public record Issued(UserId target, Instant at) {}

  /** One token of a Target. The id tells it from that Target's other tokens, and is no secret. */
  public record Token(UserId target, String id) {}

  private record Stored(Issued issued, String hash) {
    Token token() {
      return new Token(issued.target().withoutFinalDot(), hash.substring(0, ID_LENGTH));
    }
  }

  private final Path data;
  private final Path folder;
  private final Path revoked;

  public TrackerTokens(Path data) {
    this.data = data;
    this.folder = data.resolve("trackers");
    this.revoked = folder.resolve("revoked");
  }

  /** A new token, which revokes any that the Target had. It cannot be shown again. */
  public String issue(UserId target, Instant now) throws IOException {
    String name = nameOf(target);
    if (read(name).filter(other -> !other.issued().target().equals(target)).isPresent()) {
      throw new IOException("another Target's token has the file name " + name);
    }
    byte[] secret = new byte[SECRET_LENGTH];
    new SecureRandom().nextBytes(secret);
    String token = name + base32(secret, SECRET_LENGTH);
    String text =
        "target=%s\nissued=%s\nsha256=%s\n"
            .formatted(
                target.uri().replace("\\", "\\\\"),
                now.truncatedTo(ChronoUnit.SECONDS),
                hash(token));
    revoke(target, now);
    SecretFiles.write(data, folder, name, text);
    return token;
  }

  /** Returns whether the Target had a token. */
  public boolean revoke(UserId target, Instant now) throws IOException {
    // An earlier release kept a host's final dot, and a token issued so is this Target's too.
    boolean hadDotted = revokeExactly(new UserId(target.uri() + "."), now);
    return revokeExactly(target, now) || hadDotted;
  }

  private boolean revokeExactly(UserId target, Instant now) throws IOException {
    Token token = read(nameOf(target)).map(Stored::token).orElse(null);
    if (token == null || !token.target().equals(target.withoutFinalDot())) {
      return false;
    }
    Path file = folder.resolve(nameOf(target));
    SecretFiles.createFolder(data, revoked);
    Files.setLastModifiedTime(file, FileTime.from(now));
    Files.move(file, revoked.resolve(token.id()), StandardCopyOption.ATOMIC_MOVE);
    return true;
  }

  public Set<String> revokedIds() throws IOException {
    return Set.copyOf(SecretFiles.names(revoked, name -> name.length() == ID_LENGTH));
  }

  public Optional<Token> findRevoked(String id) throws IOException {
    return parse(revoked.resolve(id)).map(Stored::token);
  }

  /** Deletes what is kept of the tokens that were revoked before that time. */
  public void forgetRevoked(Instant before) throws IOException {
    for (String id : revokedIds()) {
      Path file = revoked.resolve(id);
      if (Files.getLastModifiedTime(file).toInstant().isBefore(before)) {
        Files.deleteIfExists(file);
      }
    }
  }

  public Optional<Issued> find(UserId target) throws IOException {
    return read(nameOf(target)).map(Stored::issued).filter(found -> found.target().equals(target));
  }

  /** Whose token this is. Case does not matter, since a phone's keyboard starts with a capital. */
  public Optional<Token> verify(String offered) throws IOException {
    String token = offered.strip().toLowerCase(Locale.ROOT);
    if (!TOKEN.matcher(token).matches()) {
      return Optional.empty();
    }
    byte[] hash = hash(token).getBytes(UTF_8);
    return read(token.substring(0, NAME_LENGTH))
        .filter(stored -> MessageDigest.isEqual(hash, stored.hash().getBytes(UTF_8)))
        .map(Stored::token);
  }

  /** In the order of the Targets. */
  public List<Issued> list() throws IOException {
    List<Issued> all = new ArrayList<>();
    for (String name : SecretFiles.names(folder, each -> each.length() == NAME_LENGTH)) {
      read(name).ifPresent(stored -> all.add(stored.issued()));
    }
    all.sort(Comparator.comparing(issued -> issued.target().uri()));
    return all;
  }

  private Optional<Stored> read(String name) throws IOException {
    return parse(folder.resolve(name))
        .filter(stored -> nameOf(stored.issued().target()).equals(name));
  }

  /** A file that is damaged admits nobody. */
  private static Optional<Stored> parse(Path file) throws IOException {
    Properties fields = SecretFiles.readFields(file);
    try {
      UserId target = new UserId(fields.getProperty("target", ""));
      Issued issued = new Issued(target, Instant.parse(fields.getProperty("issued", "")));
      return Optional.of(new Stored(issued, fields.getProperty("sha256", "")))
          .filter(stored -> stored.hash().matches("[0-9a-f]{64}"));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  private static String nameOf(UserId target) {
    return base32(HexFormat.of().parseHex(hash(target.uri())), NAME_LENGTH);
  }

  private static String base32(byte[] bytes, int length) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < length; i++) {
      text.append(ALPHABET.charAt(bytes[i] & 31));
    }
    return text.toString();
  }

  /** A token is random and long, so it needs neither salt nor a slow hash. */
  private static String hash(String token) {
    return DigestAlgorithm.SHA_256.hash(token);
  }
}
