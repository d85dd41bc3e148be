package org.locsip.server.setup;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.TlsCredentials;
import org.locsip.enablers.bsf.Bsf;
import org.locsip.enablers.charging.Charging;
import org.locsip.enablers.charging.OnlineCharging;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Security;
import org.locsip.settings.DiameterSettings;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;

/**
 * The Diameter clients of the BSF, and of offline and online charging.
 *
 * @param bsf null unless a setting names one
 * @param charging null unless a setting asks for it
 * @param credit the same
 */
public record DiameterSetup(
    @Nullable Bsf bsf, @Nullable Charging charging, @Nullable OnlineCharging credit) {
  private static final Duration PAUSE = Duration.ofSeconds(2);

  public static DiameterSetup start(ServerContext server) throws IOException {
    Settings settings = server.settings();
    DiameterOrigin origin =
        new DiameterOrigin(
            settings.get(DiameterSettings.HOST),
            DiameterSettings.realm(settings),
            Duration.ofSeconds(settings.get(DiameterSettings.TIMEOUT)),
            PAUSE);
    Diameter diameter = server.keep(new Diameter(origin, security(settings), server.meters()));
    DiameterSetup clients =
        new DiameterSetup(
            startBsf(server, diameter, origin),
            startCharging(server, diameter, origin),
            startCredit(server, diameter, origin));
    diameter.start();
    return clients;
  }

  private static Security security(Settings settings) throws IOException {
    Map<InetSocketAddress, SSLContext> tls = new HashMap<>();
    for (var peers :
        List.of(
            DiameterSettings.BSF_PEERS,
            DiameterSettings.CHARGING_PEERS,
            DiameterSettings.CREDIT_PEERS)) {
      for (DiameterSettings.Peer peer : settings.get(peers)) {
        if (peer.tls()) {
          tls.put(peer.address(), tlsContext(settings));
        }
      }
    }
    return new Security(tls, DiameterSettings.safeWithoutTls(settings));
  }

  private static SSLContext tlsContext(Settings settings) throws IOException {
    return TlsCredentials.load(
            DiameterSettings.tlsFile(settings, DiameterSettings.TLS_CERTIFICATE),
            DiameterSettings.tlsFile(settings, DiameterSettings.TLS_KEY),
            DiameterSettings.tlsFile(settings, DiameterSettings.TLS_CA_FILE))
        .clientContext();
  }

  private static List<InetSocketAddress> addresses(List<DiameterSettings.Peer> peers) {
    return peers.stream().map(DiameterSettings.Peer::address).toList();
  }

  private static @Nullable Bsf startBsf(
      ServerContext server, Diameter diameter, DiameterOrigin origin) {
    Settings settings = server.settings();
    List<InetSocketAddress> addresses = addresses(settings.get(DiameterSettings.BSF_PEERS));
    if (addresses.isEmpty()) {
      return null;
    }
    String realm = settings.get(DiameterSettings.BSF_REALM).orElse(origin.realm());
    return new Bsf(
        diameter.peers(DiameterApplication.ZN, realm, addresses),
        settings.get(DiameterSettings.BSF_NAF_NAME).orElse(origin.host()),
        settings.get(DiameterSettings.BSF_SERVICES),
        server.xml());
  }

  private static @Nullable Charging startCharging(
      ServerContext server, Diameter diameter, DiameterOrigin origin) throws IOException {
    Settings settings = server.settings();
    String ioi = DiameterSettings.ioi(settings);
    Path files = DiameterSettings.chargingFolder(settings).orElse(null);
    if (files != null) {
      // A folder that exists keeps its permissions, which may let a collector in.
      if (!Files.isDirectory(files)) {
        createPrivate(files, DiameterSettings.CHARGING_FOLDER);
      }
      return server.keep(Charging.toFiles(ioi, files, server.clock(), server.meters()));
    }
    Path folder = settings.get(Settings.DATA).resolve("charging");
    List<InetSocketAddress> addresses = addresses(settings.get(DiameterSettings.CHARGING_PEERS));
    if (addresses.isEmpty()) {
      return null;
    }
    createPrivate(folder, Settings.DATA);
    String realm = settings.get(DiameterSettings.CHARGING_REALM).orElse(origin.realm());
    Charging.Rf rf =
        new Charging.Rf(
            diameter.peers(DiameterApplication.RF, realm, addresses),
            settings.get(DiameterSettings.CHARGING_WINDOW),
            PAUSE,
            (long) settings.get(DiameterSettings.CHARGING_SPOOL_MIB) << 20);
    return server.keep(Charging.overRf(rf, ioi, folder, server.clock(), server.meters()));
  }

  private static @Nullable OnlineCharging startCredit(
      ServerContext server, Diameter diameter, DiameterOrigin origin) throws IOException {
    Settings settings = server.settings();
    List<InetSocketAddress> addresses = addresses(settings.get(DiameterSettings.CREDIT_PEERS));
    if (addresses.isEmpty()) {
      return null;
    }
    Path charging = settings.get(Settings.DATA).resolve("charging");
    createPrivate(charging, Settings.DATA);
    String realm = settings.get(DiameterSettings.CREDIT_REALM).orElse(origin.realm());
    OnlineCharging.Ro ro =
        new OnlineCharging.Ro(
            diameter.peers(DiameterApplication.RO, realm, addresses),
            settings.get(DiameterSettings.CREDIT_ALLOW_WHEN_DOWN),
            origin.timeout(),
            PAUSE,
            (long) settings.get(DiameterSettings.CHARGING_SPOOL_MIB) << 20);
    return server.keep(
        new OnlineCharging(
            ro,
            DiameterSettings.ioi(settings),
            charging.resolve("credit"),
            server.clock(),
            server.meters()));
  }

  private static void createPrivate(Path folder, Setting<?> setting) throws IOException {
    try {
      PrivateFolder.create(folder);
    } catch (IOException e) {
      throw new IOException(setting.variable() + ": cannot make the folder " + folder, e);
    }
  }
}
