package org.locsip.cli.backup;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Erasures;
import org.locsip.accounts.LocalSecret;
import org.locsip.accounts.SecretFiles;
import org.locsip.location.file.Fsync;
import org.locsip.settings.PrivateFolder;

/**
 * Puts an unpacked backup into a data folder. The store always comes from the backup. The parts
 * that decide who has access come from the newer data, unless they are rolled back.
 *
 * @param draft the unpacked backup, inside the data folder
 * @param newer a data folder that is later than the backup, perhaps {@code data} itself
 */
record Restore(Path data, Path draft, @Nullable Path newer) {
  private static final String SECRET = "keys/secret";

  /** A part of the data folder whose older state would restore access that was revoked since. */
  enum Part {
    RULES(Backup.DATABASE, "watchers who were blocked since are let in"),
    ACCOUNTS("accounts", "removed accounts, old passwords and old roles work again"),
    TRACKERS("trackers", "revoked tokens work again"),
    APPLICATIONS("applications", "removed applications and their old tokens work again"),
    KEYS("keys", "watchers whose first certificate came since get clear text if it is gone");

    private final String folder;
    private final String undone;

    Part(String folder, String undone) {
      this.folder = folder;
      this.undone = undone;
    }

    /** What rolling it back does. */
    String undone() {
      return undone;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The parts that the newer data has. */
  Set<Part> keepable() {
    Set<Part> parts = EnumSet.allOf(Part.class);
    parts.removeIf(part -> !isInNewer(part.folder));
    return parts;
  }

  /** The parts that the backup has, or that the data folder would lose for the backup's. */
  Set<Part> affected() {
    Set<Part> parts = EnumSet.allOf(Part.class);
    parts.removeIf(
        it -> !Files.exists(draft.resolve(it.folder)) && !Files.exists(data.resolve(it.folder)));
    return parts;
  }

  /** A server keeps its secret for life, and all nodes of a cluster have the same. */
  boolean newerIsAnotherServers() throws IOException {
    return newer != null
        && isInNewer(SECRET)
        && Files.exists(draft.resolve(SECRET))
        && Files.mismatch(newer.resolve(SECRET), draft.resolve(SECRET)) >= 0;
  }

  /**
   * No erasure is rolled back: the server repeats those that are later than the backup. Call it
   * before {@link #apply}. Returns how many URIs they are for.
   */
  int keepErasures() throws IOException {
    return new Erasures(data)
        .merge(new Erasures(draft), new Erasures(newer == null ? data : newer));
  }

  /** Deletes nothing: what it replaces is moved into {@code replacedFolder}. */
  void apply(Set<Part> kept, Path replacedFolder) throws IOException {
    List<String> keptFolders = new ArrayList<>(kept.stream().map(part -> part.folder).toList());
    // The backup's charging records have been sent since, or are among the newer ones.
    if (isInNewer(Backup.CHARGING)) {
      keptFolders.add(Backup.CHARGING);
    }
    if (isInNewer(Backup.FENCES)) {
      keptFolders.add(Backup.FENCES);
    }
    Path source = newer == null ? data : newer;
    List<String> replaced = new ArrayList<>(Backup.FOLDERS);
    replaced.remove(Erasures.FOLDER);
    if (source.equals(data)) {
      replaced.removeAll(keptFolders);
    } else {
      for (String folder : keptFolders) {
        copyIntoDraft(source, folder);
      }
    }
    chownDraft();
    for (Path path : tree(draft)) {
      Fsync.of(path);
    }
    if (source.equals(data) && kept.contains(Part.KEYS)) {
      addLostKeys();
    }
    // The store goes last, so that an interrupted restore leaves no fixes without their rules.
    replaced.sort(Comparator.comparing(Backup.STORE::equals));
    for (String folder : replaced) {
      if (Files.exists(data.resolve(folder), LinkOption.NOFOLLOW_LINKS)) {
        PrivateFolder.create(replacedFolder);
        SecretFiles.giveToOwnerOf(data, replacedFolder);
        moveIfThere(data.resolve(folder), replacedFolder.resolve(folder));
      }
      moveIfThere(draft.resolve(folder), data.resolve(folder));
    }
  }

  private boolean isInNewer(String name) {
    return newer != null && !Files.notExists(newer.resolve(name));
  }

  /** The server never deletes a file in {@code keys/}, so one that is missing has been lost. */
  private void addLostKeys() throws IOException {
    Path keys = draft.resolve(Part.KEYS.folder);
    for (Path file : Files.exists(keys) ? tree(keys) : List.<Path>of()) {
      Path place = data.resolve(draft.relativize(file));
      if (!Files.exists(place)) {
        moveIfThere(file, place);
      }
    }
  }

  /** Replaces the backup's folder, but for the keys that the newer one has lost. */
  private void copyIntoDraft(Path source, String name) throws IOException {
    Path target = draft.resolve(name);
    if (!name.equals(Part.KEYS.folder) && Files.exists(target)) {
      PathUtils.deleteDirectory(target);
    }
    PrivateFolder.create(target);
    Path folder = source.resolve(name).toRealPath();
    for (Path path : tree(folder)) {
      Path copy = target.resolve(folder.relativize(path));
      if (Files.isDirectory(path)) {
        Files.createDirectories(copy);
      } else if (!copy.equals(LocalSecret.file(draft))) {
        Files.copy(path, copy, StandardCopyOption.REPLACE_EXISTING);
      }
    }
  }

  private void chownDraft() throws IOException {
    // The draft itself stays closed to the owner, who could otherwise plant a symbolic link for
    // root to follow.
    for (Path path : tree(draft)) {
      if (!path.equals(draft)) {
        SecretFiles.giveToOwnerOf(data, path);
      }
    }
  }

  private static List<Path> tree(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.toList();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static void moveIfThere(Path from, Path to) throws IOException {
    if (Files.exists(from, LinkOption.NOFOLLOW_LINKS)) {
      Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
      Fsync.parentOf(to);
    }
  }
}
