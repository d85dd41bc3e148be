package org.locsip.container.dns;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.SipTransport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.NAPTRRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/**
 * RFC 3263 4: from a URI's host, by NAPTR, SRV and address records, to its servers. A query that
 * fails is answered by its last good answer (RFC 8767), or else as if there were no such records,
 * so it never spoils the other queries' answers.
 */
final class ServerLocator {
  /** RFC 8767's maximum stale timer. */
  static final Duration MAX_STALE = Duration.ofDays(1);

  private static final Logger LOG = LoggerFactory.getLogger(ServerLocator.class);
  private static final int MAX_RECORDS = 8;
  private static final Map<String, SipTransport> NAPTR_SERVICES =
      Map.of(
          "SIP+D2U", SipTransport.UDP, "SIP+D2T", SipTransport.TCP, "SIPS+D2T", SipTransport.TLS);

  record Question(String host, int port, @Nullable SipTransport transport) {}

  record Server(int priority, int weight, List<Destination> destinations) {}

  /**
   * The outcome of a look-up.
   *
   * @param ttl the shortest among the answers that it rests on
   * @param degraded whether a query failed
   */
  record Located(List<Server> servers, Duration ttl, boolean degraded) {
    boolean isEmpty() {
      return servers.stream().allMatch(server -> server.destinations().isEmpty());
    }
  }

  private record Service(String name, SipTransport transport) {}

  private record Query(String name, int type) {}

  private final ListenerConfig config;
  private final NameServers nameServers;
  private final Cache<Query, List<Record>> lastGood;

  ServerLocator(ListenerConfig config, NameServers nameServers, LongSupplier nanoTime) {
    this.config = config;
    this.nameServers = nameServers;
    lastGood =
        Caffeine.newBuilder()
            .ticker(nanoTime::getAsLong)
            .maximumSize(50_000)
            .expireAfterWrite(MAX_STALE)
            .build();
  }

  Located locate(Question question) {
    Lookup dns = new Lookup();
    List<Server> servers = locate(question, dns);
    return new Located(servers, dns.ttl, dns.degraded);
  }

  private List<Server> locate(Question question, Lookup dns) {
    SipTransport transport = Objects.requireNonNullElse(question.transport(), SipTransport.UDP);
    if (question.port() < 0) {
      for (Service service : services(question, dns)) {
        List<SRVRecord> records = dns.records(service.name(), Type.SRV, SRVRecord.class);
        if (!records.isEmpty()) {
          return servers(records, service.transport(), dns);
        }
      }
    }
    int port = question.port() < 0 ? transport.defaultPort() : question.port();
    return List.of(new Server(0, 0, destinations(question.host(), port, transport, dns)));
  }

  /** A transport that the URI names is the only one, so DNS cannot turn TLS into clear text. */
  private List<Service> services(Question question, Lookup dns) {
    String host = question.host();
    if (question.transport() != null) {
      return List.of(service(host, question.transport()));
    }
    List<SipTransport> supported =
        config.tls() == null
            ? List.of(SipTransport.UDP, SipTransport.TCP)
            : List.of(SipTransport.values());
    List<NAPTRRecord> pointers = new ArrayList<>(dns.records(host, Type.NAPTR, NAPTRRecord.class));
    pointers.sort(
        Comparator.comparingInt(NAPTRRecord::getOrder)
            .thenComparingInt(NAPTRRecord::getPreference));
    List<Service> offered = new ArrayList<>();
    for (NAPTRRecord pointer : pointers) {
      SipTransport transport = NAPTR_SERVICES.get(pointer.getService().toUpperCase(Locale.ROOT));
      if (transport != null
          && supported.contains(transport)
          && pointer.getFlags().equalsIgnoreCase("s")
          && offered.size() < MAX_RECORDS) {
        offered.add(new Service(pointer.getReplacement().toString(), transport));
      }
    }
    return offered.isEmpty()
        ? supported.stream().map(over -> service(host, over)).toList()
        : offered;
  }

  private static Service service(String host, SipTransport transport) {
    String prefix =
        switch (transport) {
          case UDP -> "_sip._udp.";
          case TCP -> "_sip._tcp.";
          case TLS -> "_sips._tcp.";
        };
    return new Service(prefix + host, transport);
  }

  /** RFC 2782: the target "." says that there is no such service. */
  private List<Server> servers(List<SRVRecord> records, SipTransport transport, Lookup dns) {
    return records.stream()
        .filter(record -> !record.getTarget().equals(Name.root))
        .sorted(Comparator.comparingInt(SRVRecord::getPriority))
        .limit(MAX_RECORDS)
        .map(
            record ->
                new Server(
                    record.getPriority(),
                    record.getWeight(),
                    destinations(
                        record.getTarget().toString(true), record.getPort(), transport, dns)))
        .toList();
  }

  /** Only a socket that is bound to the IPv6 wildcard address reaches both IPv4 and IPv6. */
  private List<Destination> destinations(
      String host, int port, SipTransport transport, Lookup dns) {
    boolean ipv4 = config.address() instanceof Inet4Address;
    List<InetAddress> found = new ArrayList<>();
    if (ipv4 || config.address().isAnyLocalAddress()) {
      dns.records(host, Type.A, ARecord.class).forEach(record -> found.add(record.getAddress()));
    }
    if (!ipv4) {
      dns.records(host, Type.AAAA, AAAARecord.class)
          .forEach(record -> found.add(record.getAddress()));
    }
    return found.stream()
        .limit(MAX_RECORDS)
        .map(address -> new Destination(new InetSocketAddress(address, port), transport))
        .toList();
  }

  /** The queries for one question. */
  private final class Lookup {
    Duration ttl = MAX_STALE;
    boolean degraded;

    <T extends Record> List<T> records(String name, int type, Class<T> kind) {
      Query query = new Query(name, type);
      List<Record> records;
      try {
        NameServers.Answer answer = nameServers.records(name, type);
        records = answer.records();
        lastGood.put(query, records);
        ttl = answer.ttl().compareTo(ttl) < 0 ? answer.ttl() : ttl;
      } catch (IOException e) {
        LOG.debug("No {} answer for {}", Type.string(type), name, e);
        degraded = true;
        records = Objects.requireNonNullElse(lastGood.getIfPresent(query), List.of());
      }
      return records.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
  }
}
