package org.locsip.server.setup;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import java.io.IOException;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.ClusterWatchers;
import org.locsip.enablers.bsf.Bsf;
import org.locsip.encryption.CertificateFolder;
import org.locsip.encryption.Decrypted;
import org.locsip.encryption.DomainKeys;
import org.locsip.encryption.EncryptedWatchers;
import org.locsip.encryption.PrivateKeyFile;
import org.locsip.encryption.RevocationFile;
import org.locsip.encryption.Suite;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.settings.EncryptionSettings;
import org.locsip.settings.NodeRole;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.GbaKeys;
import org.locsip.sip.SubscribeKeys;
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
  private final @Nullable RevocationFile revocations;
  private final @Nullable DomainKeys domainKeys;
  private final Counter decrypted;
  private final SubscribeKeys subscribeKeys;
  private final @Nullable Encryption encryption;

  public EncryptionSetup(ServerContext server, DiameterSetup diameter) throws IOException {
    Settings settings = server.settings();
    Path folder = settings.get(EncryptionSettings.CERTIFICATES).orElse(null);
    Bsf bsf = diameter.bsf();
    Suite suite = settings.get(EncryptionSettings.USE_GCM) ? Suite.GCM : Suite.CBC;
    Instant now = server.clock().instant();
    Path crl = settings.get(EncryptionSettings.CRL).orElse(null);
    RevocationFile revoked =
        crl == null
            ? null
            : read(EncryptionSettings.CRL, crl, file -> new RevocationFile(file, now));
    revocations = revoked;
    certificates =
        folder == null
            ? null
            : read(
                EncryptionSettings.CERTIFICATES,
                folder,
                path -> new CertificateFolder(path, settings.users(), revoked, now));
    domainKeys = readKeys(settings);
    decrypted =
        Counter.builder("locsip.encryption.decrypted")
            .description("Documents that other servers had encrypted for this one")
            .register(server.meters());
    Path keys = settings.get(Settings.DATA).resolve("keys");
    PrivateFolder.create(keys);
    watchers = new EncryptedWatchers(keys.resolve("encrypted-watchers"), settings.users());
    watchers.update(certified());
    // Unsetting the folder must not return its watchers to clear text either.
    boolean listsWatchers = certificates != null || !watchers.all().isEmpty();
    GbaKeys gba =
        bsf == null
            ? null
            : new GbaKeys(bsf::fetch, settings.users(), server.clock(), server.meters());
    ClusterWatchers cluster = share(server);
    Predicate<Set<UserId>> wasCertified =
        identities ->
            watchers.includesAny(identities)
                || (cluster != null && cluster.includesAny(identities));
    Set<NodeRole> roles = settings.get(Settings.ROLES);
    boolean passesBtidOn = roles.contains(NodeRole.RLS) && !roles.contains(NodeRole.LS);
    EncryptionKeys chooser =
        listsWatchers || cluster != null || gba != null || passesBtidOn
            ? new EncryptionKeys(
                certificates,
                wasCertified,
                otherDomains(settings),
                suite,
                server.clock(),
                server.meters())
            : null;
    encryption = chooser;
    subscribeKeys =
        new SubscribeKeys(
            gba,
            passesBtidOn,
            watcher -> chooser != null && chooser.covers(watcher),
            watcher -> chooser != null && chooser.mayHaveUnreadCertificate(watcher),
            settings.users(Settings.EMERGENCY_CLIENTS));
    if (listsWatchers) {
      follow(server);
    }
  }

  /**
   * Null unless a setting or the role calls for it, or a watcher may once have had a certificate.
   */
  public @Nullable Encryption encryption() {
    return encryption;
  }

  public SubscribeKeys subscribeKeys() {
    return subscribeKeys;
  }

  /** Empty unless the document is encrypted for one of this server's own keys. */
  public Optional<Decrypted> decrypt(byte[] pidf) {
    Optional<Decrypted> clear = domainKeys == null ? Optional.empty() : domainKeys.decrypt(pidf);
    clear.ifPresent(document -> decrypted.increment());
    return clear;
  }

  private interface FileReader<T> {
    T read(Path path) throws IOException;
  }

  private static <T> T read(Setting<?> setting, Path path, FileReader<T> reader)
      throws IOException {
    try {
      return reader.read(path);
    } catch (IOException e) {
      // Without the cause, since a failed start shows only the innermost.
      throw new IOException("in " + setting.variable() + ", " + e.getMessage());
    }
  }

  private static @Nullable DomainKeys readKeys(Settings settings) throws IOException {
    List<PrivateKey> keys = new ArrayList<>();
    for (Path file : settings.get(EncryptionSettings.KEYS)) {
      keys.add(read(EncryptionSettings.KEYS, file, PrivateKeyFile::read));
    }
    return keys.isEmpty() ? null : new DomainKeys(keys);
  }

  private static Predicate<String> otherDomains(Settings settings) {
    Users users = settings.users();
    Set<String> peers = settings.get(Settings.PEER_DOMAINS).keySet();
    return domain -> peers.contains(domain) || !users.isLocal(domain);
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
    gauge(
        server,
        "faulty.files",
        "Files that cannot be read or written",
        () -> faultyFiles(clock.instant()));
  }

  private void rescan(Instant now) {
    if (revocations != null) {
      revocations.rescan(now);
    }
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

  private int faultyFiles(Instant now) {
    return (certificates == null ? 0 : certificates.faults().size())
        + (revocations == null || revocations.fault(now) == null ? 0 : 1)
        + (watchers.fault() == null ? 0 : 1);
  }

  private static void gauge(
      ServerContext server, String name, String meaning, Supplier<Number> value) {
    Gauge.builder("locsip.encryption." + name, value)
        .description(meaning)
        .register(server.meters());
  }
}
