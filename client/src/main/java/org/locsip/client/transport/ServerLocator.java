package org.locsip.client.transport;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.Cache;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.NAPTRRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.TextParseException;
import org.xbill.DNS.Type;
import org.xbill.DNS.lookup.LookupSession;

/** RFC 3263 4: from a URI, by NAPTR, SRV and address records, to its servers. Thread-safe. */
final class ServerLocator {
  private static final int MAX_DESTINATIONS = 8;
  private static final Duration QUERY_TIMEOUT = Duration.ofSeconds(2);

  /** TLS is used only where the URI asks for it, since only then can DNS not take it away. */
  private static final Map<String, Transport> NAPTR_SERVICES =
      Map.of("SIP+D2U", Transport.UDP, "SIP+D2T", Transport.TCP);

  private record Service(String name, Transport transport) {}

  private final List<InetSocketAddress> nameServers;
  private @Nullable LookupSession session;

  /** Asks these name servers, or with none the system's. */
  ServerLocator(List<InetSocketAddress> nameServers) {
    this.nameServers = nameServers;
  }

  /**
   * The destinations in the order to try them; none if the name is unknown. It waits for DNS unless
   * the host is an address.
   *
   * @param usual the transport if the URI names none. With UDP, DNS may choose TCP
   */
  List<Destination> locate(NextHop hop, Transport usual) {
    if (hop.port() == 0 && !isKnownHere(hop.host()) && !hop.isAddress()) {
      for (Service service : services(hop, usual)) {
        List<SRVRecord> records = records(service.name(), Type.SRV, SRVRecord.class);
        if (!records.isEmpty()) {
          // RFC 2782: the target "." says that there is no such service.
          return inOrder(records).stream()
              .filter(record -> !record.getTarget().equals(Name.root))
              .limit(MAX_DESTINATIONS)
              .flatMap(
                  record ->
                      at(
                          hop,
                          record.getTarget().toString(true),
                          record.getPort(),
                          service.transport()))
              .limit(MAX_DESTINATIONS)
              .toList();
        }
      }
    }
    Transport transport = hop.transportOr(usual);
    return at(hop, hop.host(), hop.port() == 0 ? transport.defaultPort() : hop.port(), transport)
        .limit(MAX_DESTINATIONS)
        .toList();
  }

  /** RFC 6761 6.3. */
  private static boolean isKnownHere(String host) {
    return host.equals("localhost");
  }

  private List<Service> services(NextHop hop, Transport usual) {
    if (hop.transport() != null || usual != Transport.UDP) {
      return List.of(service(hop.host(), hop.transportOr(usual)));
    }
    List<NAPTRRecord> pointers =
        new ArrayList<>(records(hop.host(), Type.NAPTR, NAPTRRecord.class));
    pointers.sort(
        Comparator.comparingInt(NAPTRRecord::getOrder)
            .thenComparingInt(NAPTRRecord::getPreference));
    List<Service> offered = new ArrayList<>();
    for (NAPTRRecord pointer : pointers) {
      Transport transport = NAPTR_SERVICES.get(pointer.getService().toUpperCase(Locale.ROOT));
      if (transport != null
          && pointer.getFlags().equalsIgnoreCase("s")
          && offered.size() < MAX_DESTINATIONS) {
        offered.add(new Service(pointer.getReplacement().toString(), transport));
      }
    }
    return offered.isEmpty()
        ? List.of(service(hop.host(), Transport.UDP), service(hop.host(), Transport.TCP))
        : offered;
  }

  private static Service service(String host, Transport transport) {
    String prefix =
        switch (transport) {
          case UDP -> "_sip._udp.";
          case TCP -> "_sip._tcp.";
          case TLS -> "_sips._tcp.";
        };
    return new Service(prefix + host, transport);
  }

  /** RFC 2782: by priority, and then by lot. Each comes first as often as its weight says. */
  private static List<SRVRecord> inOrder(List<SRVRecord> records) {
    record Drawn(SRVRecord record, double lot) {}
    return records.stream()
        .map(
            each ->
                new Drawn(
                    each,
                    ThreadLocalRandom.current().nextExponential() / (each.getWeight() + 0.01)))
        .sorted(
            Comparator.comparingInt((Drawn drawn) -> drawn.record().getPriority())
                .thenComparingDouble(Drawn::lot))
        .map(Drawn::record)
        .toList();
  }

  private Stream<Destination> at(NextHop hop, String target, int port, Transport transport) {
    return addresses(target, hop.isAddress() || isKnownHere(target))
        .map(address -> new InetSocketAddress(address, port))
        .map(address -> new Destination(transport, address, hop.host(), hop.compressed()));
  }

  private Stream<InetAddress> addresses(String host, boolean needsNoDns) {
    if (!needsNoDns && !nameServers.isEmpty()) {
      return Stream.concat(
          records(host, Type.A, ARecord.class).stream().map(ARecord::getAddress),
          records(host, Type.AAAA, AAAARecord.class).stream().map(AAAARecord::getAddress));
    }
    try {
      // The system's resolver also knows the hosts file and the search list.
      return Stream.of(InetAddress.getAllByName(host));
    } catch (UnknownHostException e) {
      return Stream.empty();
    }
  }

  /** A query that fails counts as one without records, so that the next kind is still tried. */
  private <T> List<T> records(String name, int type, Class<T> kind) {
    try {
      return session()
          .lookupAsync(Name.fromString(name, Name.root), type)
          .toCompletableFuture()
          .join()
          .getRecords()
          .stream()
          .filter(kind::isInstance)
          .map(kind::cast)
          .toList();
    } catch (TextParseException | CompletionException e) {
      return List.of();
    }
  }

  /** Made at the first query, which most clients never have. Its cache follows the TTLs. */
  private synchronized LookupSession session() {
    if (session == null) {
      session = Sessions.asking(nameServers);
    }
    return session;
  }

  /** A class of its own, so that dnsjava is loaded only when it is needed. */
  private static final class Sessions {
    static LookupSession asking(List<InetSocketAddress> nameServers) {
      ExtendedResolver resolver =
          nameServers.isEmpty()
              ? new ExtendedResolver()
              : new ExtendedResolver(
                  nameServers.stream().<Resolver>map(SimpleResolver::new).toList());
      Stream.of(resolver.getResolvers()).forEach(each -> each.setTimeout(QUERY_TIMEOUT));
      resolver.setRetries(1);
      return LookupSession.builder().resolver(resolver).cache(new Cache()).build();
    }
  }
}
