package org.locsip.settings;

import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The store and the cluster. */
public final class StoreSettings {
  /** Leaves each node two of the 256 shards. */
  private static final int MAX_NODES = 128;

  public static final Setting<Optional<Integer>> CLUSTER_PORT =
      Setting.of("cluster.port", "", optional(number(1, 65_535)));
  public static final Setting<List<InetSocketAddress>> CLUSTER_PEERS =
      Setting.of("cluster.peers", "", StoreSettings::nodes);
  public static final Setting<Optional<InetSocketAddress>> CLUSTER_ADVERTISED =
      Setting.of("cluster.advertised", "", optional(StoreSettings::node));
  public static final Setting<Optional<Path>> CLUSTER_KEY_FILE =
      Setting.of("cluster.key.file", "", optional(Path::of));

  private StoreSettings() {}

  /** The length of the list says what a majority is, so no node may stand in it twice. */
  private static List<InetSocketAddress> nodes(String text) {
    List<InetSocketAddress> nodes = Parsers.list(StoreSettings::node).apply(text);
    if (Set.copyOf(nodes).size() < nodes.size() || nodes.size() > MAX_NODES) {
      throw new IllegalArgumentException("expected each node once, and at most " + MAX_NODES);
    }
    return nodes;
  }

  /** The host is not looked up here. */
  private static InetSocketAddress node(String text) {
    if (!text.matches("([^:]+|\\[.+]):[^:]+")) {
      throw new IllegalArgumentException("expected HOST:PORT or [IPv6]:PORT, not " + text);
    }
    int colon = text.lastIndexOf(':');
    return InetSocketAddress.createUnresolved(
        Parsers.host(text.substring(0, colon)), number(1, 65_535).apply(text.substring(colon + 1)));
  }
}
