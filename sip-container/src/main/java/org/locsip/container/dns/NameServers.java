package org.locsip.container.dns;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.NioClient;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.Type;
import org.xbill.DNS.config.ResolvConfResolverConfigProvider;

/** Asks recursive name servers, each in turn until one answers. Every call may wait. */
final class NameServers {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  /** For answers that come without one: the system resolver's, and negative ones with no SOA. */
  private static final Duration DEFAULT_TTL = Duration.ofSeconds(30);

  static {
    // stopClient does that hook's work, also when only the EAR stops.
    System.setProperty("dnsjava.nio.register_shutdown_hook", "false");
  }

  /** What DNS says for one name and type, and for how long. It may say that there are none. */
  record Answer(List<Record> records, Duration ttl) {}

  private final Supplier<List<InetSocketAddress>> servers;
  private final Function<String, List<InetAddress>> systemResolver;

  NameServers(
      Supplier<List<InetSocketAddress>> servers,
      Function<String, List<InetAddress>> systemResolver) {
    this.servers = servers;
    this.systemResolver = systemResolver;
  }

  /** Only these, or with none the system's resolver and its name servers. */
  static NameServers of(List<InetSocketAddress> configured) {
    return configured.isEmpty()
        ? new NameServers(NameServers::ofTheSystem, NameServers::askTheSystem)
        : new NameServers(() -> configured, host -> List.of());
  }

  /** Ends the thread that dnsjava shares among all queries. A later query starts another. */
  static void stopClient() {
    NioClient.close();
  }

  /**
   * The records of one type: A, AAAA, SRV or NAPTR.
   *
   * @throws IOException if no name server says whether there are any
   */
  Answer records(String name, int type) throws IOException {
    // The system's resolver knows the hosts file and the search list. But it reports an outage
    // just as it does an unknown name, so when it finds nothing, the name servers are asked.
    List<InetAddress> known =
        type == Type.A || type == Type.AAAA ? systemResolver.apply(name) : List.of();
    Name owner = Name.fromString(name, Name.root);
    if (known.isEmpty()) {
      return query(owner, type);
    }
    List<Record> records =
        known.stream()
            .map(address -> addressRecord(owner, address))
            .filter(record -> record.getType() == type)
            .toList();
    return new Answer(records, DEFAULT_TTL);
  }

  private static Record addressRecord(Name owner, InetAddress address) {
    return address instanceof Inet4Address
        ? new ARecord(owner, DClass.IN, 0, address)
        : new AAAARecord(owner, DClass.IN, 0, address);
  }

  private Answer query(Name name, int type) throws IOException {
    Record question = Record.newRecord(name, type, DClass.IN);
    IOException failure = new IOException("no name server answers for " + name);
    for (InetSocketAddress server : servers.get()) {
      try {
        SimpleResolver client = new SimpleResolver(server);
        client.setTimeout(TIMEOUT);
        Message query = Message.newQuery(question);
        Message answer = client.send(query);
        if (answer.getRcode() == Rcode.NOERROR || answer.getRcode() == Rcode.NXDOMAIN) {
          // Drops the records that belong neither to the name nor to its aliases.
          return read(answer.normalize(query, false), type);
        }
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
    throw failure;
  }

  /** It lasts no longer than any alias on the way. RFC 2308 5 gives a negative answer's TTL. */
  private static Answer read(Message response, int type) {
    List<Record> all = response.getSection(Section.ANSWER);
    List<Record> found = all.stream().filter(record -> record.getType() == type).toList();
    Stream<Long> ttls =
        found.isEmpty()
            ? response.getSection(Section.AUTHORITY).stream()
                .filter(SOARecord.class::isInstance)
                .map(soa -> Math.min(soa.getTTL(), ((SOARecord) soa).getMinimum()))
            : all.stream().map(Record::getTTL);
    return new Answer(found, ttls.min(Long::compare).map(Duration::ofSeconds).orElse(DEFAULT_TTL));
  }

  private static List<InetAddress> askTheSystem(String host) {
    try {
      return List.of(InetAddress.getAllByName(host));
    } catch (UnknownHostException e) {
      return List.of();
    }
  }

  /** Not dnsjava's ResolverConfig, which guesses at localhost when the system names no server. */
  private static List<InetSocketAddress> ofTheSystem() {
    ResolvConfResolverConfigProvider resolvConf = new ResolvConfResolverConfigProvider();
    resolvConf.initialize();
    return resolvConf.servers().stream().filter(server -> !server.isUnresolved()).toList();
  }
}
