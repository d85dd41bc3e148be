package org.locsip.container.dns;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.SipTransport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xbill.DNS.NAPTRRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/** RFC 3263 4: from a URI's host, by NAPTR, SRV and address records, to its servers. */
final class ServerLocator {
  private static final Logger LOG = LoggerFactory.getLogger(ServerLocator.class);
  private static final int MAX_RECORDS = 8;
  private static final Map<String, SipTransport> NAPTR_SERVICES =
      Map.of(
          "SIP+D2U", SipTransport.UDP, "SIP+D2T", SipTransport.TCP, "SIPS+D2T", SipTransport.TLS);

  record Question(String host, int port, @Nullable SipTransport transport) {}

  record Server(int priority, int weight, List<Destination> destinations) {}

  private record Service(String name, SipTransport transport) {}

  private final ListenerConfig config;
  private final NameServers dns;

  ServerLocator(ListenerConfig config, NameServers dns) {
    this.config = config;
    this.dns = dns;
  }

  List<Server> locate(Question question) {
    SipTransport transport = Objects.requireNonNullElse(question.transport(), SipTransport.UDP);
    if (question.port() < 0) {
      try {
        for (Service service : services(question)) {
          List<SRVRecord> records = dns.records(service.name(), Type.SRV, SRVRecord.class);
          if (!records.isEmpty()) {
            return servers(records, service.transport());
          }
        }
      } catch (IOException e) {
        // The hosts file may still know the name.
        LOG.debug("No NAPTR or SRV answer for {}", question.host(), e);
      }
    }
    int port = question.port() < 0 ? transport.defaultPort() : question.port();
    return List.of(new Server(0, 0, destinations(question.host(), port, transport)));
  }

  /** A transport that the URI names is the only one, so DNS cannot turn TLS into clear text. */
  private List<Service> services(Question question) throws IOException {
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
  private List<Server> servers(List<SRVRecord> records, SipTransport transport) {
    return records.stream()
        .filter(record -> !record.getTarget().equals(Name.root))
        .sorted(Comparator.comparingInt(SRVRecord::getPriority))
        .limit(MAX_RECORDS)
        .map(
            record ->
                new Server(
                    record.getPriority(),
                    record.getWeight(),
                    destinations(record.getTarget().toString(true), record.getPort(), transport)))
        .toList();
  }

  private List<Destination> destinations(String host, int port, SipTransport transport) {
    try {
      return dns.addresses(host).stream()
          .filter(this::reachable)
          .limit(MAX_RECORDS)
          .map(address -> new Destination(new InetSocketAddress(address, port), transport))
          .toList();
    } catch (IOException e) {
      LOG.debug("No address for {}", host, e);
      return List.of();
    }
  }

  /** Only a socket that is bound to the IPv6 wildcard address reaches both IPv4 and IPv6. */
  private boolean reachable(InetAddress address) {
    InetAddress bound = config.address();
    return address.getAddress().length == bound.getAddress().length
        || (bound.isAnyLocalAddress() && bound.getAddress().length > 4);
  }
}
