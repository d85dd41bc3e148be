package org.locsip.sip.neighbour;

import io.micrometer.core.instrument.Gauge;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.bsf.Bsf;
import org.locsip.encryption.CertificateFolder;
import org.locsip.encryption.Suite;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.policy.Watcher;
import org.locsip.settings.EncryptionSettings;
import org.locsip.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** User-plane encryption, with certificates and with GBA. */
public final class EncryptionSetup {
  private static final Logger LOG = LoggerFactory.getLogger(EncryptionSetup.class);

  /** The folder is polled, since network and container volumes announce no changes. */
  private static final int RESCAN_SECONDS = 2;

  private static final Duration EXPIRY_NOTICE = Duration.ofDays(14);

  private final @Nullable CertificateFolder certificates;
  private final @Nullable GbaKeys gba;
  private final @Nullable Encryption encryption;

  public EncryptionSetup(Site site, DiameterSetup diameter) throws IOException {
    Settings settings = site.settings();
    Path folder = settings.get(EncryptionSettings.CERTIFICATES).orElse(null);
    Bsf bsf = diameter.bsf();
    Suite suite = settings.get(EncryptionSettings.USE_GCM) ? Suite.GCM : Suite.CBC;
    certificates = folder == null ? null : follow(folder, site);
    gba =
        bsf == null ? null : new GbaKeys(bsf::fetch, settings.users(), site.clock(), site.meters());
    encryption =
        certificates == null && gba == null
            ? null
            : new Seals(certificates, suite, site.clock(), site.meters());
  }

  /** Null unless a setting asks for it. */
  public @Nullable Encryption encryption() {
    return encryption;
  }

  /** Null without a BSF. */
  public @Nullable GbaKeys gba() {
    return gba;
  }

  /** Whether this watcher is not listed, but may be in a file that cannot be read. */
  public boolean isInDoubt(Watcher watcher) {
    return certificates != null
        && !certificates.isComplete()
        && !certificates.lists(watcher.identities());
  }

  private static CertificateFolder follow(Path path, Site site) throws IOException {
    Clock clock = site.clock();
    CertificateFolder folder;
    try {
      folder = new CertificateFolder(path, site.settings().users(), clock.instant());
    } catch (IOException e) {
      // Without the cause, since a failed start shows only the innermost.
      throw new IOException(
          "in " + EncryptionSettings.CERTIFICATES.variable() + ", " + e.getMessage());
    }
    ScheduledExecutorService thread =
        Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "certificates"));
    site.closing().accept(thread::shutdownNow);
    var unused =
        thread.scheduleWithFixedDelay(
            () -> rescan(folder, clock), RESCAN_SECONDS, RESCAN_SECONDS, TimeUnit.SECONDS);

    gauge(site, "watchers", "Identities that a certificate names", folder::size);
    gauge(
        site,
        "watchers.unusable",
        "Those without a usable certificate",
        () -> folder.unusableAt(clock.instant()));
    gauge(
        site,
        "watchers.expiring",
        "Those without a certificate that is usable in 14 days",
        () -> folder.unusableAt(clock.instant().plus(EXPIRY_NOTICE)));
    gauge(site, "faulty.files", "Files that cannot be read", () -> folder.faults().size());
    return folder;
  }

  /** An exception would silently end the schedule. */
  private static void rescan(CertificateFolder folder, Clock clock) {
    try {
      folder.rescan(clock.instant());
    } catch (RuntimeException e) {
      LOG.error("Cannot read the certificates", e);
    }
  }

  private static void gauge(Site site, String name, String meaning, Supplier<Number> value) {
    Gauge.builder("locsip.encryption." + name, value).description(meaning).register(site.meters());
  }
}
