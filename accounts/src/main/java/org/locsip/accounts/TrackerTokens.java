package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.TokenTable.Row;
import org.locsip.location.identity.UserId;
import org.locsip.sql.Postgresql;

/**
 * The secrets with which tracker apps report for their Targets, one for each Target. Only their
 * hashes are kept. A revoked one stays listed, so that the server finds it, now or at its next
 * start, and withdraws the token's fix.
 */
public final class TrackerTokens {

  /** Five bits a character, without those that are mistaken when typed into a phone. */
  private static final String ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";

  private static final int LENGTH = 36;
  private static final int ID_LENGTH = 16;

  /** A Target that has a token. */
  public record Issued(UserId target, Instant at) {}

  /** One token of a Target. The id tells it from that Target's other tokens, and is no secret. */
  public record Token(UserId target, String id) {}

  private final CachedTable<Row> table;
  private final Supplier<List<Token>> revoked;

  /** Those in the data folder. */
  public TrackerTokens(Path data) {
    this(data, null);
  }

  public TrackerTokens(Path data, @Nullable Postgresql database) {
    table = new CachedTable<>(new TokenTable(), data, database);
    revoked =
        table.derived(
            rows ->
                rows.stream()
                    .filter(row -> row.revoked() != null)
                    .flatMap(row -> token(row).stream())
                    .toList());
  }

  public CachedTable<?> table() {
    return table;
  }

  /** A new token, which revokes any that the Target had. It cannot be shown again. */
  public String issue(UserId target, Instant now) throws IOException {
    return issue(Set.of(target), now).values().iterator().next();
  }

  /** A new token for each Target, in their order and in one transaction. */
  public Map<UserId, String> issue(Set<UserId> targets, Instant now) throws IOException {
    SecureRandom random = new SecureRandom();
    Map<UserId, String> tokens = new LinkedHashMap<>();
    for (UserId target : targets) {
      byte[] secret = new byte[LENGTH];
      random.nextBytes(secret);
      tokens.put(target.withoutFinalDot(), base32(secret));
    }
    Instant issued = now.truncatedTo(ChronoUnit.SECONDS);
    table.change(
        rows -> {
          List<Row> changed = new ArrayList<>(revocation(rows.values(), tokens.keySet(), now));
          tokens.forEach(
              (target, token) -> changed.add(new Row(hash(token), target, issued, null)));
          return changed;
        });
    return tokens;
  }

  /** Returns whether the Target had a token. */
  public boolean revoke(UserId target, Instant now) throws IOException {
    return !revoke(Set.of(target.withoutFinalDot()), now).isEmpty();
  }

  /** Returns those of the Targets that had a token. */
  public Set<UserId> revoke(Set<UserId> targets, Instant now) throws IOException {
    Set<UserId> had = new HashSet<>();
    table.change(
        rows -> {
          List<Row> changed = revocation(rows.values(), targets, now);
          had.clear();
          changed.forEach(row -> had.add(row.target()));
          return changed;
        });
    return had;
  }

  private static List<Row> revocation(Collection<Row> rows, Set<UserId> targets, Instant now) {
    return valid(rows)
        .filter(row -> row.target() != null && targets.contains(row.target()))
        .map(row -> row.revokedAt(now))
        .toList();
  }

  /** As they were last read. It never waits. */
  public List<Token> revoked() {
    return revoked.get();
  }

  /** Of the tokens that were revoked before that time, keeps the hash and not the Target. */
  public void forgetRevoked(Instant before) throws IOException {
    table.change(
        rows ->
            rows.values().stream()
                .filter(row -> row.target() != null)
                .filter(row -> row.revoked() != null && row.revoked().isBefore(before))
                .map(row -> new Row(row.hash(), null, row.issued(), row.revoked()))
                .toList());
  }

  /**
   * Revokes the tokens whose Target and time of issue pass the test, and keeps only their hashes.
   */
  public boolean erase(BiPredicate<UserId, Instant> erased, Instant now) throws IOException {
    return table.erase(
        row -> row.target() != null && erased.test(row.target(), row.issued()),
        row -> new Row(row.hash(), null, row.issued(), now));
  }

  public Optional<Issued> find(UserId target) throws IOException {
    return list().stream().filter(issued -> issued.target().equals(target)).findAny();
  }

  /** Whose token this is. Case does not matter, since a phone's keyboard starts with a capital. */
  public Optional<Token> verify(String offered) throws IOException {
    return Optional.ofNullable(table.rows().get(hash(offered.strip().toLowerCase(Locale.ROOT))))
        .filter(row -> row.revoked() == null)
        .flatMap(TrackerTokens::token);
  }

  /** In the order of the Targets. */
  public List<Issued> list() throws IOException {
    return valid(table.rows().values())
        .flatMap(row -> Stream.ofNullable(row.target()).map(it -> new Issued(it, row.issued())))
        .sorted(Comparator.comparing(issued -> issued.target().uri()))
        .toList();
  }

  private static Stream<Row> valid(Collection<Row> rows) {
    return rows.stream().filter(row -> row.revoked() == null);
  }

  private static Optional<Token> token(Row row) {
    return Optional.ofNullable(row.target())
        .map(target -> new Token(target, row.hash().substring(0, ID_LENGTH)));
  }

  static String base32(byte[] bytes) {
    StringBuilder text = new StringBuilder();
    for (byte each : bytes) {
      text.append(ALPHABET.charAt(each & 31));
    }
    return text.toString();
  }

  /** A token is random and long, so it needs neither salt nor a slow hash. */
  private static String hash(String token) {
    return DigestAlgorithm.SHA_256.hash(token);
  }
}
