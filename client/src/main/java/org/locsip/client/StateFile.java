package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.gson.Gson;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import org.locsip.location.file.Fsync;

/**
 * What a subscription needs to go on in another process: its dialogs, and how far each Target's
 * events have been delivered. The file's first line has the format's version and a checksum of the
 * rest, which is JSON. A lock file beside it keeps a second user out. Thread-safe.
 */
final class StateFile {
  private static final int VERSION = 1;
  private static final Pattern FORM = Pattern.compile("(?s)locsip-state (\\d+) (\\w*)\n?(.*)");
  private static final int MAX_BYTES = 64 << 20;
  private static final Gson GSON = new Gson();

  /** The locks of this process. It must not open one twice, as any close would release it. */
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  /** The state of one subscriber. The names of these records' components are part of the format. */
  record Part(
      SubscriberDialog.@Nullable Saved dialog, Map<String, EventSequence.Progress> targets) {
    static final Part EMPTY = new Part(null, Map.of());
  }

  private record Content(String query, List<Part> parts) {}

  private final Path path;
  private final String query;
  private final List<Part> parts;
  private @Nullable Path lockFile;
  private @Nullable FileChannel lock;
  private boolean isNew = true;
  private boolean dirty;

  private StateFile(Path path, String query, int parts) {
    this.path = path;
    this.query = query;
    this.parts = new ArrayList<>(Collections.nCopies(parts, Part.EMPTY));
  }

  /**
   * Locks and reads the file. A missing or empty one is new, and is not written yet.
   *
   * @param query its {@linkplain Query#fingerprint fingerprint}
   */
  static StateFile open(Path path, String query, int parts) throws LocationException {
    StateFile file = new StateFile(path.toAbsolutePath(), query, parts);
    try {
      file.lock();
      file.read();
      return file;
    } catch (IOException e) {
      file.close();
      throw e instanceof LocationException worded ? worded : file.cannot("use", e);
    }
  }

  synchronized boolean isNew() {
    return isNew;
  }

  synchronized Part part(int index) {
    return parts.get(index);
  }

  /** Returns once it is on the disk, or false if the file has been closed. */
  synchronized boolean save(int index, Part part) throws LocationException {
    if (lock == null) {
      return false;
    }
    dirty |= !part.equals(parts.set(index, part));
    try {
      if (dirty) {
        write();
      }
      return true;
    } catch (IOException e) {
      throw cannot("write", e);
    }
  }

  /** Does nothing once the file has been closed, since it may then be another's. */
  synchronized void deleteAndClose() throws LocationException {
    try {
      if (lock != null) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw cannot("delete", e);
    } finally {
      close();
    }
  }

  synchronized void close() {
    try {
      if (lock != null) {
        lock.close();
      }
    } catch (IOException e) {
      // Nothing was written to it, and the lock is released all the same.
    }
    lock = null;
    if (lockFile != null) {
      LOCKED.remove(lockFile);
      lockFile = null;
    }
  }

  private synchronized void lock() throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw fault("is not a regular file");
    }
    Path name = beside(".lock");
    if (LOCKED.add(name)) {
      lockFile = name;
      lock = openPrivately(name, CREATE, WRITE);
    }
    if (lock == null || lock.tryLock() == null) {
      throw fault("is in use by another subscription");
    }
  }

  private synchronized void read() throws IOException {
    if (!Files.exists(path) || Files.size(path) == 0) {
      return;
    }
    Matcher form;
    try (InputStream in = Files.newInputStream(path)) {
      form = FORM.matcher(new String(in.readNBytes(MAX_BYTES), UTF_8));
    }
    if (!form.matches()) {
      throw fault("is damaged, or is some other file; name another, or delete it to start anew");
    } else if (!form.group(1).equals(Integer.toString(VERSION))) {
      throw fault(
          "has format %.9s, but this version reads only format %d"
              .formatted(form.group(1), VERSION));
    } else if (!form.group(2).equals(checksum(form.group(3)))) {
      throw fault("is damaged; delete it to start anew");
    }
    Content content = GSON.fromJson(form.group(3), Content.class);
    if (!content.query().equals(query)) {
      throw fault(
          "belongs to another query: its Targets, watcher, filter, QoS or rate differ; name another file, or delete it to start anew");
    }
    for (int i = 0; i < parts.size(); i++) {
      Part part = content.parts().get(i);
      parts.set(
          i, new Part(part.dialog() == null ? null : part.dialog().resumed(), part.targets()));
    }
    isNew = false;
    write();
  }

  private void write() throws IOException {
    String json = GSON.toJson(new Content(query, parts)) + "\n";
    Path draft = beside(".new");
    Files.deleteIfExists(draft);
    try (FileChannel file = openPrivately(draft, CREATE_NEW, WRITE)) {
      OutputStream out = Channels.newOutputStream(file);
      out.write(("locsip-state " + VERSION + " " + checksum(json) + "\n" + json).getBytes(UTF_8));
      file.force(true);
    }
    Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    if (isPosix()) {
      Fsync.parentOf(draft);
    }
    dirty = false;
  }

  private FileChannel openPrivately(Path file, OpenOption... options) throws IOException {
    return isPosix()
        ? FileChannel.open(
            file,
            Set.of(options),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
        : FileChannel.open(file, options);
  }

  private boolean isPosix() {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  private Path beside(String suffix) throws IOException {
    return path.resolveSibling(".").toRealPath().resolve("." + path.getFileName() + suffix);
  }

  private static String checksum(String text) {
    CRC32 crc = new CRC32();
    crc.update(text.getBytes(UTF_8));
    return Long.toHexString(crc.getValue());
  }

  private LocationException fault(String what) {
    return new LocationException(0, "the state file " + path + " " + what);
  }

  /** The JDK's message for the commonest faults is only a file's name. */
  private LocationException cannot(String verb, IOException cause) {
    String reason =
        cause instanceof FileSystemException named ? named.getReason() : cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      reason = "no such folder";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    }
    return new LocationException(
        0,
        "cannot %s the state file %s: %s".formatted(verb, path, reason == null ? cause : reason));
  }
}
