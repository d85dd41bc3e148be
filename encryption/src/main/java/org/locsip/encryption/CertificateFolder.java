package org.locsip.encryption;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The operator's folder of watchers' certificates. One thread calls {@link #rescan}; the other
 * methods are for any thread, and never touch the disk.
 *
 * <p>Only removing a file takes a watcher off the list. A file or folder that can no longer be read
 * counts as what it last held.
 */
public final class CertificateFolder {
  private static final Logger LOG = LoggerFactory.getLogger(CertificateFolder.class);

  /** Each costs an RSA operation for every document. A renewal needs two. */
  private static final int MAX_RECIPIENTS = 4;

  private static final int MAX_DEPTH = 8;

  /**
   * What is known of one file.
   *
   * @param version changes when the file does
   * @param certificates null if it has never been read
   */
  private record FileState(
      List<Object> version,
      @Nullable List<WatcherCertificate> certificates,
      @Nullable String fault) {}

  private record Contents(
      Map<UserId, List<WatcherCertificate>> byWatcher, List<String> faults, boolean complete) {}

  private final Path folder;
  private final Users users;
  private final @Nullable RevocationFile revocations;
  private Map<Path, FileState> files = Map.of();
  private volatile Contents contents = new Contents(Map.of(), List.of(), true);

  /**
   * Reads the folder for the first time.
   *
   * @throws IOException with one line that names what cannot be read
   */
  public CertificateFolder(
      Path folder, Users users, @Nullable RevocationFile revocations, Instant now)
      throws IOException {
    this.folder = folder;
    this.revocations = revocations;
    this.users = users;
    scan(now);
    if (!contents.faults().isEmpty()) {
      throw new IOException(contents.faults().get(0));
    }
  }

  /** Reads the files that have changed, and logs each new fault once. */
  public void rescan(Instant now) {
    List<String> logged = contents.faults();
    scan(now);
    contents.faults().stream().filter(fault -> !logged.contains(fault)).forEach(LOG::error);
  }

  /** Whether a certificate, usable or not, names one of a watcher's identities. */
  public boolean lists(Set<UserId> identities) {
    return identities.stream().anyMatch(contents.byWatcher()::containsKey);
  }

  /** False while there is a file that was never read, and so may list any watcher. */
  public boolean isComplete() {
    return contents.complete();
  }

  /** The keys of the watcher's usable certificates, newest first. */
  public List<Recipient> recipients(Set<UserId> identities, Instant now)
      throws UnusableCertificateException {
    Map<UserId, List<WatcherCertificate>> byWatcher = contents.byWatcher();
    List<WatcherCertificate> own =
        identities.stream()
            .flatMap(identity -> byWatcher.getOrDefault(identity, List.of()).stream())
            .sorted(Comparator.comparing(WatcherCertificate::notBefore).reversed())
            .toList();
    List<WatcherCertificate> valid =
        own.stream().filter(certificate -> certificate.problem(revocations, now) == null).toList();
    if (valid.isEmpty()) {
      throw unusable(
          identities,
          own.isEmpty() ? "has been removed" : own.get(0).problem(revocations, now),
          false);
    }
    List<Recipient> recipients =
        valid.stream()
            .filter(certificate -> certificate.doubt(revocations, now) == null)
            .map(WatcherCertificate::recipient)
            .distinct()
            .limit(MAX_RECIPIENTS)
            .toList();
    if (recipients.isEmpty()) {
      throw unusable(identities, valid.get(0).doubt(revocations, now), true);
    }
    return recipients;
  }

  private static UnusableCertificateException unusable(
      Set<UserId> identities, @Nullable String why, boolean temporary) {
    boolean ofDomain = identities.stream().anyMatch(id -> id.uri().equals("sip:" + id.domain()));
    return new UnusableCertificateException(
        (ofDomain ? "the domain's" : "the watcher's") + " certificate for encryption " + why,
        temporary);
  }

  /** The identities that are listed. */
  public Set<UserId> identities() {
    return Collections.unmodifiableSet(contents.byWatcher().keySet());
  }

  /** How many of them have no certificate that is usable at that time. */
  public long unusableAt(Instant time) {
    return contents.byWatcher().values().stream()
        .filter(
            own ->
                own.stream()
                    .allMatch(certificate -> certificate.problem(revocations, time) != null))
        .count();
  }

  /** One line for each file that cannot be read. */
  public List<String> faults() {
    return contents.faults();
  }

  private void scan(Instant now) {
    Map<Path, FileState> found = new TreeMap<>();
    List<String> faults = new ArrayList<>();
    boolean complete = true;
    try {
      versions().forEach((file, version) -> found.put(file, read(file, version, now)));
    } catch (IOException e) {
      Object where = e instanceof FileSystemException inside ? inside.getFile() : folder;
      found.putAll(files);
      faults.add(where + " is not a folder that can be read");
      // A missing folder lists no new watcher, but an unreadable one may list any.
      complete = Files.notExists(folder);
    }
    if (found.equals(files) && faults.isEmpty() && contents.faults().isEmpty()) {
      return;
    }
    Map<UserId, List<WatcherCertificate>> byWatcher = new HashMap<>();
    for (FileState known : found.values()) {
      if (known.fault() != null) {
        faults.add(known.fault());
      }
      if (known.certificates() == null) {
        complete = false;
        continue;
      }
      for (WatcherCertificate certificate : known.certificates()) {
        for (UserId watcher : certificate.watchers()) {
          byWatcher.computeIfAbsent(watcher, none -> new ArrayList<>()).add(certificate);
        }
      }
    }
    files = found;
    contents = new Contents(byWatcher, List.copyOf(faults), complete);
  }

  /**
   * A faulty file is tried each time, since a change of permissions does not change its version.
   */
  private FileState read(Path file, List<Object> version, Instant now) {
    FileState earlier = files.get(file);
    if (earlier != null && earlier.fault() == null && earlier.version().equals(version)) {
      return earlier;
    }
    List<WatcherCertificate> held = earlier == null ? null : earlier.certificates();
    try {
      List<WatcherCertificate> certificates = CertificateFile.read(file, users);
      if (certificates.isEmpty() && held != null && !held.isEmpty()) {
        return new FileState(version, held, file + " no longer holds a watcher's certificate");
      }
      report(file, certificates, now);
      return new FileState(version, certificates, null);
    } catch (IOException e) {
      return new FileState(version, held, e.getMessage());
    }
  }

  private void report(Path file, List<WatcherCertificate> certificates, Instant now) {
    if (certificates.isEmpty()) {
      LOG.info("{} lists no watcher for encryption", file);
    }
    for (WatcherCertificate certificate : certificates) {
      String problem = certificate.problem(revocations, now);
      if (problem == null) {
        LOG.info("{} lists {} for encryption", file, certificate.watchers());
      } else {
        LOG.warn("{} lists {} with a certificate that {}", file, certificate.watchers(), problem);
      }
    }
  }

  /** Hidden names are left out: editors' swap files, and the versions of a Kubernetes volume. */
  private Map<Path, List<Object>> versions() throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new IOException("not a folder");
    }
    Map<Path, List<Object>> versions = new HashMap<>();
    Files.walkFileTree(
        folder,
        Set.of(FileVisitOption.FOLLOW_LINKS),
        MAX_DEPTH,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) {
            return isHidden(path) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path path, BasicFileAttributes file) {
            // Opening a pipe would wait for ever.
            if (!isHidden(path) && !file.isOther()) {
              versions.put(
                  path, Arrays.asList(file.lastModifiedTime(), file.size(), file.fileKey()));
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path path, IOException e) throws IOException {
            boolean justRemoved = e instanceof NoSuchFileException && !path.equals(folder);
            return justRemoved || isHidden(path)
                ? FileVisitResult.CONTINUE
                : super.visitFileFailed(path, e);
          }
        });
    return versions;
  }

  private boolean isHidden(Path path) {
    return !path.equals(folder) && path.getFileName().toString().startsWith(".");
  }
}
