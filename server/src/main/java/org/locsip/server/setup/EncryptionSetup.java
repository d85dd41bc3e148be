package org.locsip.server.setup;

import io.micrometer.core.instrument.Gauge;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.ClusterWatchers;
import org.locsip.enablers.bsf.Bsf;
import org.locsip.encryption.CertificateFolder;
import org.locsip.encryption.EncryptedWatchers;
import org.locsip.encryption.Suite;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.policy.Watcher;
import org.locsip.settings.EncryptionSettings;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.GbaKeys;
import org.locsip.sql.Postgresql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** User-plane encryption, with certificates and with GBA. */
public final class EncryptionSetup {

  /** The folder is polled, since network and container volumes announce no changes. */
  private static final Duration RESCAN_INTERVAL = Duration.ofSeconds(2);

  private static final Logger LOG = LoggerFactory.getLogger(EncryptionSetup.class);
  private static final Duration SHARE_INTERVAL = Duration.ofSeconds(1);
  private static final Duration EXPIRY_NOTICE = Duration.ofDays(14);

  private final @Nullable CertificateFolder certificates;
  private final EncryptedWatchers watchers;
  private final @Nullable GbaKeys gba;
  private final @Nullable Encryption encryption;

  public EncryptionSetup(ServerContext server, DiameterSetup diameter) throws IOException {
    Settings settings = server.settings();
    Path folder = settings.get(EncryptionSettings.CERTIFICATES).orElse(null);
    Bsf bsf = diameter.bsf();
    Suite suite = settings.get(EncryptionSettings.USE_GCM) ? Suite.GCM : Suite.CBC;
    certificates = folder == null ? null : read(folder, server);
    Path keys = settings.get(Settings.DATA).resolve("keys");
    PrivateFolder.create(keys);
    watchers = new EncryptedWatchers(keys.resolve("encrypted-watchers"), settings.users());
    watchers.update(certified());
    // Unsetting the folder must not return its watchers to clear text either.
    boolean listsWatchers = certificates != null || !watchers.all().isEmpty();
    gba =
        bsf == null
            ? null
            : new GbaKeys(bsf::fetch, settings.users(), server.clock(), server.meters());
    ClusterWatchers cluster = share(server);
    Predicate<Set<UserId>> wasCertified =
        identities ->
            watchers.includesAny(identities)
                || (cluster != null && cluster.includesAny(identities));
    encryption =
        listsWatchers || cluster != null || gba != null
            ? new EncryptionKeys(certificates, wasCertified, suite, server.clock(), server.meters())
            : null;
    if (listsWatchers) {
      follow(server);
    }
  }

  /** Null unless a setting asks for it, or a watcher may once have had a certificate. */
  public @Nullable Encryption encryption() {
    return encryption;
  }

  /** Null without a BSF. */
  public @Nullable GbaKeys gba() {
    return gba;
  }

  /** Whether this watcher is not listed, but may be in a file that cannot be read. */
  public boolean mayHaveUnreadCertificate(Watcher watcher) {
    return certificates != null
        && !certificates.isComplete()
        && !certificates.lists(watcher.identities());
  }

  private static CertificateFolder read(Path path, ServerContext server) throws IOException {
    try {
      return new CertificateFolder(path, server.settings().users(), server.clock().instant());
    } catch (IOException e) {
      // Without the cause, since a failed start shows only the innermost.
      throw new IOException(
          "in " + EncryptionSettings.CERTIFICATES.variable() + ", " + e.getMessage());
    }
  }

  /** Null unless this is a cluster with a PostgreSQL. It has its own thread, as that may hang. */
  private @Nullable ClusterWatchers share(ServerContext server) throws IOException {
    Settings settings = server.settings();
    Postgresql database = Postgresql.of(settings).orElse(null);
    if (database == null || settings.get(StoreSettings.CLUSTER_PORT).isEmpty()) {
      return null;
    }
    ClusterWatchers cluster =
        server.keep(new ClusterWatchers(settings.get(Settings.DATA), database));
    cluster.update(watchers.all());
    server
        .keep(new PeriodicTasks("locsip-watchers"))
        .every(
            SHARE_INTERVAL,
            () -> {
              try {
                cluster.update(watchers.all());
              } catch (IOException e) {
                // The accounts' thread reports a database that is down.
                LOG.debug("Cannot share the encrypted watchers: {}", e.getMessage());
              }
            });
    return cluster;
  }

  private void follow(ServerContext server) {
    Clock clock = server.clock();
    server
        .keep(new PeriodicTasks("certificates"))
        .every(RESCAN_INTERVAL, () -> rescan(clock.instant()));
    gauge(server, "watchers", "Identities that get no clear text", () -> watchers.all().size());
    gauge(
        server,
        "watchers.unusable",
        "Those without a usable certificate",
        () -> unusableAt(clock.instant()));
    gauge(
        server,
        "watchers.expiring",
        "Those without a certificate that is usable in 14 days",
        () -> unusableAt(clock.instant().plus(EXPIRY_NOTICE)));
    gauge(server, "faulty.files", "Files that cannot be read or written", this::faultyFiles);
  }

  private void rescan(Instant now) {
    if (certificates != null) {
      certificates.rescan(now);
    }
    watchers.update(certified());
  }

  private Set<UserId> certified() {
    return certificates == null ? Set.of() : certificates.identities();
  }

  private long unusableAt(Instant time) {
    Set<UserId> certified = certified();
    return watchers.all().stream().filter(identity -> !certified.contains(identity)).count()
        + (certificates == null ? 0 : certificates.unusableAt(time));
  }

  private int faultyFiles() {
    return (certificates == null ? 0 : certificates.faults().size())
        + (watchers.fault() == null ? 0 : 1);
  }

  private static void gauge(
      ServerContext server, String name, String meaning, Supplier<Number> value) {
    Gauge.builder("locsip.encryption." + name, value)
        .description(meaning)
        .register(server.meters());
  }
}
