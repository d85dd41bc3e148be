package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.file.Fsync;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The watchers who get no clear text: every identity that a certificate names or once named. They
 * are kept in a text file, one on each line, so that removing a certificate locks its watcher out
 * even across a restart. The server only adds lines, and the operator deletes them.
 *
 * <p>One thread calls {@link #update}. The other methods are for any thread, and never touch the
 * disk.
 */
public final class EncryptedWatchers {

  private static final Logger LOG = LoggerFactory.getLogger(EncryptedWatchers.class);

  private static final String HEADING =
      """
      # These watchers have had a certificate for encryption, and get no clear text.
      # To return one to clear text, remove its certificates and delete its line.
      """;

  private final Path file;
  private final Users users;
  private volatile Set<UserId> all;
  private volatile @Nullable String fault;

  /** Identities that are not in the file yet, as on a full disk. */
  private final Set<UserId> unsaved = new HashSet<>();

  private Set<UserId> deleted = Set.of();
  private Set<UserId> lockedOut = Set.of();

  /**
   * Reads the file, which may be missing.
   *
   * @throws IOException with one line that names what cannot be read
   */
  public EncryptedWatchers(Path file, Users users) throws IOException {
    this.file = file;
    this.users = users;
    all = parse(read());
  }

  /** Whether any of a watcher's identities is here. */
  public boolean includesAny(Set<UserId> identities) {
    return identities.stream().anyMatch(all::contains);
  }

  public Set<UserId> all() {
    return all;
  }

  /** Why the file could not be read or written at the last update, or null. */
  public @Nullable String fault() {
    return fault;
  }

  /** Adds the identities that certificates name now, and follows the operator's edits. */
  public void update(Set<UserId> certified) {
    certified.stream().filter(identity -> !all.contains(identity)).forEach(unsaved::add);
    all = union(all, unsaved);
    try {
      String text = read();
      Set<UserId> inFile = parse(text);
      unsaved.addAll(certified);
      unsaved.removeAll(inFile);
      // An editor may empty the file for a moment, so a deletion counts when it is seen twice.
      Set<UserId> missing = without(all, union(inFile, unsaved));
      Set<UserId> released = missing.stream().filter(deleted::contains).collect(Collectors.toSet());
      deleted = without(missing, released);
      all = without(union(all, inFile), released);
      released.forEach(identity -> LOG.warn("{} gets clear text again", identity));
      if (!unsaved.isEmpty() && deleted.isEmpty()) {
        save(text);
      }
      fault = null;
    } catch (IOException e) {
      if (!String.valueOf(e.getMessage()).equals(fault)) {
        fault = String.valueOf(e.getMessage());
        LOG.error(fault);
      }
    }
    logLockouts(without(all, certified));
  }

  private void logLockouts(Set<UserId> uncertified) {
    for (UserId identity : without(uncertified, lockedOut)) {
      LOG.warn(
          "{} has no certificate for encryption any more, and is refused."
              + " Add one, or delete its line in {} to send it clear text",
          identity,
          file);
    }
    lockedOut = uncertified;
  }

  private String read() throws IOException {
    try {
      return Files.readString(file, UTF_8);
    } catch (NoSuchFileException e) {
      return "";
    } catch (IOException e) {
      // Without the cause, since a failed start shows only the innermost.
      throw new IOException(file + " cannot be read as UTF-8 text: " + e);
    }
  }

  /** A line that is damaged may have named anybody, so it is a fault and not a deletion. */
  private Set<UserId> parse(String text) throws IOException {
    Set<UserId> found = new HashSet<>();
    List<String> lines = text.replaceFirst("^\\x{FEFF}", "").lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
        Optional<UserId> identity = users.parse(lines.get(i));
        if (identity.isEmpty()) {
          throw new IOException("line " + (i + 1) + " of " + file + " is not a sip or tel URI");
        }
        found.add(identity.get());
      }
    }
    return Set.copyOf(found);
  }

  private void save(String text) throws IOException {
    String added =
        unsaved.stream().map(id -> id.uri() + "\n").sorted().collect(Collectors.joining());
    String kept = text.isBlank() ? HEADING : text.stripTrailing() + "\n";
    try {
      Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
      Path draft = Files.createTempFile(folder, ".", ".new");
      try {
        Files.writeString(draft, kept + added, UTF_8, WRITE);
        Fsync.move(draft, file);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      // The message of some names the draft, and would be logged anew each time.
      String cause = e instanceof FileSystemException named ? named.getReason() : e.getMessage();
      throw new IOException(file + " cannot be written" + (cause == null ? "" : ": " + cause), e);
    }
    unsaved.clear();
  }

  private static Set<UserId> union(Set<UserId> one, Set<UserId> other) {
    Set<UserId> both = new HashSet<>(one);
    both.addAll(other);
    return both;
  }

  private static Set<UserId> without(Set<UserId> some, Set<UserId> others) {
    Set<UserId> rest = new HashSet<>(some);
    rest.removeAll(others);
    return rest;
  }
}
