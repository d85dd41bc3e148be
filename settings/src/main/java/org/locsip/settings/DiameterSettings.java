package org.locsip.settings;

import static org.locsip.settings.Parsers.list;
import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Diameter peers: the BSF, and offline and online charging. docs/charging.md says more. */
public final class DiameterSettings {
  public static final Setting<String> HOST =
      Setting.of("diameter.host", "locsip.localdomain", DiameterSettings::identity);
  public static final Setting<Optional<String>> REALM = optionalIdentity("diameter.realm");
  public static final Setting<Integer> TIMEOUT = Setting.of("diameter.timeout", "5", number(1, 60));
  public static final Setting<Optional<Path>> TLS_CERTIFICATE = file("diameter.tls.certificate");
  public static final Setting<Optional<Path>> TLS_KEY = file("diameter.tls.key");
  public static final Setting<Optional<Path>> TLS_CA_FILE = file("diameter.tls.ca.file");

  public static final Setting<List<Peer>> BSF_PEERS = peers("bsf.peers");
  public static final Setting<AddressBlocks> BSF_TUNNELED =
      Setting.of("bsf.tunneled", "", AddressBlocks::parse);
  public static final Setting<Optional<String>> BSF_REALM = optionalIdentity("bsf.realm");
  public static final Setting<Optional<String>> BSF_NAF_NAME = optionalIdentity("bsf.naf.name");
  public static final Setting<List<String>> BSF_SERVICES =
      Setting.of("bsf.services", "0", list(text -> text));

  public static final Setting<List<Peer>> CHARGING_PEERS = peers("charging.peers");
  public static final Setting<Optional<String>> CHARGING_REALM = optionalIdentity("charging.realm");
  public static final Setting<Integer> CHARGING_WINDOW =
      Setting.of("charging.window", "32", number(1, 256));
  public static final Setting<Integer> CHARGING_SPOOL_MIB =
      Setting.of("charging.spool.mib", "1024", number(1, 1 << 20));
  public static final Setting<Optional<Path>> CHARGING_FOLDER = file("charging.folder");
  public static final Setting<Optional<String>> CHARGING_IOI = optionalIdentity("charging.ioi");

  public static final Setting<List<Peer>> CREDIT_PEERS = peers("credit.peers");
  public static final Setting<Optional<String>> CREDIT_REALM = optionalIdentity("credit.realm");
  public static final Setting<Boolean> CREDIT_ALLOW_WHEN_DOWN =
      Setting.of("credit.when.down", "refuse", Parsers.either("allow", "refuse"));

  private static final int DEFAULT_PORT = 3868;

  /** IANA's port for Diameter over TLS. */
  private static final int DEFAULT_TLS_PORT = 5868;

  private static final Pattern PEER =
      Pattern.compile("((?i)aaas://)?(\\[[^\\]]+]|[^:/]+)(?::([^:/]*))?");

  /** A peer whose name has not been looked up. */
  public record Peer(InetSocketAddress address, boolean tls) {}

  private DiameterSettings() {}

  /**
   * The addresses from which a BSF's keys may come over plain TCP.
   *
   * @throws BadSettingException if a plain BSF is given by another address. A host name's address
   *     can be checked only at each connection.
   */
  public static Predicate<InetAddress> safeWithoutTls(Settings settings) {
    AddressBlocks tunneled = settings.get(BSF_TUNNELED);
    Predicate<InetAddress> safe =
        address -> address.isLoopbackAddress() || tunneled.contains(address);
    for (Peer peer : settings.get(BSF_PEERS)) {
      String host = peer.address().getHostString();
      if (!peer.tls() && Parsers.isAddress(host) && !safe.test(Parsers.address(host))) {
        throw refusal(
            "%s: keys must not come from %s over plain TCP; write aaas://%s for TLS, or list it in %s"
                .formatted(BSF_PEERS.variable(), host, host, BSF_TUNNELED.variable()));
      }
    }
    return safe;
  }

  /**
   * One of the three files that TLS needs, since both sides show a certificate (RFC 6733 13.1).
   *
   * @throws BadSettingException if it is not set
   */
  public static Path tlsFile(Settings settings, Setting<Optional<Path>> file) {
    return settings
        .get(file)
        .orElseThrow(() -> refusal(file.variable() + " is not set, and an aaas:// peer needs it"));
  }

  /** Our realm: unless it is set, our host name without its first label. */
  public static String realm(Settings settings) {
    String host = settings.get(HOST);
    return settings.get(REALM).orElse(host.substring(host.indexOf('.') + 1));
  }

  /** Our Inter Operator Identifier: unless it is set, the first local domain, or else our realm. */
  public static String ioi(Settings settings) {
    return settings
        .get(CHARGING_IOI)
        .or(() -> settings.get(Settings.LOCAL_DOMAINS).stream().findFirst())
        .orElse(realm(settings));
  }

  /**
   * Where charging records go in place of Rf.
   *
   * @throws BadSettingException if they are to go over Rf as well
   */
  public static Optional<Path> chargingFolder(Settings settings) {
    Optional<Path> folder = settings.get(CHARGING_FOLDER);
    if (folder.isPresent() && !settings.get(CHARGING_PEERS).isEmpty()) {
      String message =
          CHARGING_FOLDER.variable()
              + " and "
              + CHARGING_PEERS.variable()
              + " are both set: expected one";
      throw refusal(message);
    }
    return folder;
  }

  private static BadSettingException refusal(String message) {
    return new BadSettingException(message, new IllegalArgumentException(message));
  }

  private static Setting<Optional<Path>> file(String name) {
    return Setting.of(name, "", optional(Path::of));
  }

  private static Setting<Optional<String>> optionalIdentity(String name) {
    return Setting.of(name, "", optional(DiameterSettings::identity));
  }

  private static Setting<List<Peer>> peers(String name) {
    return Setting.of(name, "", list(DiameterSettings::peer));
  }

  private static String identity(String text) {
    if (text.length() > 253 || !text.matches("[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*")) {
      throw new IllegalArgumentException("expected a domain name, such as ims.example.com");
    }
    return text;
  }

  /** The name is not looked up yet, so that DNS cannot stop the start. */
  private static Peer peer(String text) {
    Matcher peer = PEER.matcher(text);
    if (!peer.matches()) {
      throw new IllegalArgumentException(
          "expected HOST, HOST:PORT or aaas://HOST:PORT, with an IPv6 address in brackets, not "
              + text);
    }
    boolean tls = peer.group(1) != null;
    int usual = tls ? DEFAULT_TLS_PORT : DEFAULT_PORT;
    int port = peer.group(3) == null ? usual : number(1, 65_535).apply(peer.group(3));
    return new Peer(InetSocketAddress.createUnresolved(Parsers.host(peer.group(2)), port), tls);
  }
}
