package org.locsip.settings;

import static org.locsip.settings.Parsers.list;
import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Diameter peers: the BSF and the charging function. docs/charging.md says more. */
public final class DiameterSettings {
  public static final Setting<String> HOST =
      Setting.of("diameter.host", "locsip.localdomain", DiameterSettings::identity);
  public static final Setting<Optional<String>> REALM = optionalIdentity("diameter.realm");
  public static final Setting<Integer> TIMEOUT = Setting.of("diameter.timeout", "5", number(1, 60));

  public static final Setting<List<InetSocketAddress>> BSF_PEERS = peers("bsf.peers");
  public static final Setting<Optional<String>> BSF_REALM = optionalIdentity("bsf.realm");
  public static final Setting<Optional<String>> BSF_NAF_NAME = optionalIdentity("bsf.naf.name");
  public static final Setting<List<String>> BSF_SERVICES =
      Setting.of("bsf.services", "0", list(text -> text));

  public static final Setting<List<InetSocketAddress>> CHARGING_PEERS = peers("charging.peers");
  public static final Setting<Optional<String>> CHARGING_REALM = optionalIdentity("charging.realm");
  public static final Setting<Integer> CHARGING_WINDOW =
      Setting.of("charging.window", "32", number(1, 256));
  public static final Setting<Integer> CHARGING_SPOOL_MIB =
      Setting.of("charging.spool.mib", "1024", number(1, 1 << 20));
  public static final Setting<Optional<Path>> CHARGING_FOLDER =
      Setting.of("charging.folder", "", optional(Path::of));

  static final List<Setting<?>> ALL =
      List.of(
          HOST,
          REALM,
          TIMEOUT,
          BSF_PEERS,
          BSF_REALM,
          BSF_NAF_NAME,
          BSF_SERVICES,
          CHARGING_PEERS,
          CHARGING_REALM,
          CHARGING_WINDOW,
          CHARGING_SPOOL_MIB,
          CHARGING_FOLDER);

  private static final int DEFAULT_PORT = 3868;
  private static final Pattern PEER = Pattern.compile("(\\[[^\\]]+]|[^:/]+)(?::([^:/]*))?");

  private DiameterSettings() {}

  /** Our realm: unless it is set, our host name without its first label. */
  public static String realm(Settings settings) {
    String host = settings.get(HOST);
    return settings.get(REALM).orElse(host.substring(host.indexOf('.') + 1));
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
      throw new BadSettingException(message, new IllegalArgumentException(message));
    }
    return folder;
  }

  private static Setting<Optional<String>> optionalIdentity(String name) {
    return Setting.of(name, "", optional(DiameterSettings::identity));
  }

  private static Setting<List<InetSocketAddress>> peers(String name) {
    return Setting.of(name, "", list(DiameterSettings::peer));
  }

  private static String identity(String text) {
    if (text.length() > 253 || !text.matches("[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*")) {
      throw new IllegalArgumentException("expected a domain name, such as ims.example.com");
    }
    return text;
  }

  /** The name is not looked up yet, so that DNS cannot stop the start. */
  private static InetSocketAddress peer(String text) {
    Matcher peer = PEER.matcher(text);
    if (!peer.matches()) {
      throw new IllegalArgumentException(
          "expected HOST or HOST:PORT, with an IPv6 address in brackets, not " + text);
    }
    return InetSocketAddress.createUnresolved(
        Parsers.host(peer.group(1)),
        peer.group(2) == null ? DEFAULT_PORT : number(1, 65_535).apply(peer.group(2)));
  }
}
