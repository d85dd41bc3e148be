package org.locsip.accounts;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * The record of whom this node has erased, and when, so that neither a crash nor an older backup
 * brings a person back. Each URI has a file, named by its SHA-256. That holds the person's URIs
 * only until the erasure is finished.
 */
public final class Erasures {
  public static final String FOLDER = "erasures";

  private static final String COMPACT = "compact-documents";
  private static final String REPEAT = "repeat";

  /** An erasure that has been begun and not finished. */
  public record Unfinished(List<UserId> person, Instant time, String pseudonym) {}

  /**
   * One file. Its lines are the time, and then {@code repeat} or the pseudonym and the URIs.
   *
   * @param repeat whether a restore has brought back a store from before the erasure
   */
  private record Entry(Instant time, boolean repeat, @Nullable Unfinished unfinished) {
    String text() {
      List<Object> lines = new ArrayList<>(List.of(time));
      if (unfinished != null) {
        lines.add(unfinished.pseudonym());
        lines.addAll(unfinished.person());
      } else if (repeat) {
        lines.add(REPEAT);
      }
      return lines.stream().map(line -> line + "\n").collect(Collectors.joining());
    }
  }

  /** When each of some people was erased. It tests whether data of that user and time is. */
  public record Times(Map<String, Instant> byHash, Instant latest)
      implements BiPredicate<UserId, Instant> {
    public boolean isEmpty() {
      return byHash.isEmpty();
    }

    @Override
    public boolean test(UserId user, Instant stored) {
      return stored.isBefore(latest)
          && stored.isBefore(byHash.getOrDefault(hash(user), Instant.MIN));
    }
  }

  private final Path data;
  private final Path folder;

  public Erasures(Path data) {
    this.data = data;
    folder = data.resolve(FOLDER);
  }

  public void begin(Unfinished erasure) throws IOException {
    for (UserId user : erasure.person()) {
      write(hash(user), new Entry(erasure.time(), false, erasure));
    }
  }

  public Optional<Unfinished> unfinished(UserId user) throws IOException {
    return read(hash(user)).map(Entry::unfinished);
  }

  public List<Unfinished> unfinished() throws IOException {
    return entries().values().stream()
        .flatMap(entry -> Stream.ofNullable(entry.unfinished()))
        .distinct()
        .toList();
  }

  public void finish(List<UserId> person, Instant time) throws IOException {
    for (UserId user : person) {
      write(hash(user), new Entry(time, false, null));
    }
  }

  public Times all() throws IOException {
    return times(entry -> true);
  }

  /** Those that the store may not have followed: the unfinished ones, and those to be repeated. */
  public Times outstanding() throws IOException {
    return times(entry -> entry.repeat() || entry.unfinished() != null);
  }

  /** The restored store has been rid of them. */
  public void repeated() throws IOException {
    for (Map.Entry<String, Entry> each : entries().entrySet()) {
      if (each.getValue().repeat()) {
        write(each.getKey(), new Entry(each.getValue().time(), false, null));
      }
    }
  }

  /**
   * For a restore into this data folder: adds the erasures that the backup and a newer folder know
   * of. Returns the number of URIs that were erased after the backup, which are to be repeated.
   */
  public int merge(Erasures backup, Erasures newer) throws IOException {
    Map<String, Entry> own = entries();
    Map<String, Entry> inBackup = backup.entries();
    Map<String, Entry> all = new HashMap<>(inBackup);
    for (Map<String, Entry> later : List.of(newer.entries(), own)) {
      later.forEach(
          (hash, entry) ->
              all.merge(hash, entry, (one, other) -> one.time.isAfter(other.time) ? one : other));
    }
    int count = 0;
    for (Map.Entry<String, Entry> each : all.entrySet()) {
      Entry entry = each.getValue();
      boolean repeat = !new Entry(entry.time(), false, null).equals(inBackup.get(each.getKey()));
      Entry next = new Entry(entry.time(), repeat, entry.unfinished());
      if (!next.equals(own.get(each.getKey()))) {
        write(each.getKey(), next);
      }
      count += repeat ? 1 : 0;
    }
    if (!all.isEmpty()) {
      requireCompaction();
    }
    return count;
  }

  /** H2's file of documents is to be rid of deleted rows, at the next clean stop. */
  public void requireCompaction() throws IOException {
    SecretFiles.write(data, folder, COMPACT, "");
  }

  public boolean isCompactionRequired() {
    return Files.exists(folder.resolve(COMPACT));
  }

  public void compacted() throws IOException {
    Files.deleteIfExists(folder.resolve(COMPACT));
  }

  private Times times(Predicate<Entry> wanted) throws IOException {
    Map<String, Instant> times =
        entries().entrySet().stream()
            .filter(each -> wanted.test(each.getValue()))
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, each -> each.getValue().time));
    return new Times(times, times.values().stream().max(Instant::compareTo).orElse(Instant.MIN));
  }

  private Map<String, Entry> entries() throws IOException {
    Map<String, Entry> entries = new HashMap<>();
    for (String hash : SecretFiles.names(folder, name -> name.matches("[0-9a-f]{64}"))) {
      read(hash).ifPresent(entry -> entries.put(hash, entry));
    }
    return entries;
  }

  private Optional<Entry> read(String hash) throws IOException {
    Path file = folder.resolve(hash);
    try {
      List<String> lines = Files.readAllLines(file, StandardCharsets.ISO_8859_1);
      Instant time = Instant.parse(lines.isEmpty() ? "" : lines.get(0));
      List<UserId> person = lines.stream().skip(2).map(UserId::new).toList();
      Unfinished unfinished = person.isEmpty() ? null : new Unfinished(person, time, lines.get(1));
      return Optional.of(new Entry(time, lines.contains(REPEAT), unfinished));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (DateTimeParseException e) {
      // Without the cause, since a failed start shows only the innermost.
      throw new IOException(file + " is damaged: its first line must be the time of an erasure");
    }
  }

  private void write(String hash, Entry entry) throws IOException {
    SecretFiles.write(data, folder, hash, entry.text());
  }

  private static String hash(UserId user) {
    return DigestAlgorithm.SHA_256.hash(user.uri());
  }
}
