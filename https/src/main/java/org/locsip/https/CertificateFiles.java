package org.locsip.https;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.X509ExtendedKeyManager;
import org.locsip.pem.CertifiedKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a key manager in step with the operator's certificate and key files. A pair that cannot be
 * used never replaces the one in service. One thread calls {@link #poll}.
 */
final class CertificateFiles {
  private static final Logger LOG = LoggerFactory.getLogger(CertificateFiles.class);

  private final Path certificate;
  private final Path key;
  private final SwappableKeyManager keys;

  private List<Object> versionSeen;
  private List<Object> versionInService;
  private String faultLogged = "";
  private boolean expiryLogged;

  /**
   * Reads the files for the first time.
   *
   * @throws IOException with one line that names the file and what is wrong with it
   */
  CertificateFiles(Path certificate, Path key, Instant now) throws IOException {
    this.certificate = certificate;
    this.key = key;
    versionSeen = version();
    versionInService = versionSeen;
    keys = new SwappableKeyManager(CertifiedKey.read(certificate, key, now));
    logPairInService();
  }

  X509ExtendedKeyManager keyManager() {
    return keys;
  }

  /**
   * Reads the files once they have changed and then stayed the same since the last call, since a
   * renewal writes them one after the other. A refused pair is tried at each call: new permissions
   * or the passing of time can make it usable without a change to the files.
   */
  void poll(Instant now) {
    List<Object> version = version();
    if (version.equals(versionSeen) && !version.equals(versionInService)) {
      reload(version, now);
    }
    versionSeen = version;
    if (!expiryLogged && now.isAfter(keys.current().expiry())) {
      expiryLogged = true;
      LOG.error("HTTPS has only an expired certificate: renew {}", certificate);
    }
  }

  private void reload(List<Object> version, Instant now) {
    try {
      keys.swap(CertifiedKey.read(certificate, key, now));
      versionInService = version;
      faultLogged = "";
      expiryLogged = false;
      logPairInService();
    } catch (IOException | RuntimeException e) {
      // An unchecked exception from a parser would otherwise end the polling silently.
      String fault = String.valueOf(e.getMessage());
      if (!fault.equals(faultLogged)) {
        faultLogged = fault;
        LOG.error(
            "HTTPS keeps its certificate, valid until {}: {}", keys.current().expiry(), fault);
      }
    }
  }

  private void logPairInService() {
    LOG.info("HTTPS uses {}", keys.current());
    if (isWorldReadable(key)) {
      LOG.warn("The mode of {} lets every user read it: run chmod o-r on it", key);
    }
  }

  private static boolean isWorldReadable(Path file) {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  private List<Object> version() {
    return List.of(version(certificate), version(key));
  }

  /** Of the file behind any links, so that a link that has been moved counts as a change. */
  private static List<Object> version(Path file) {
    try {
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      return Arrays.asList(found.lastModifiedTime(), found.size(), found.fileKey());
    } catch (IOException missing) {
      return List.of();
    }
  }
}
